"""The commands that hand a stored history's holdings on: holdings and publish."""

import sys
from contextlib import closing
from dataclasses import replace
from datetime import date
from functools import partial
from operator import methodcaller
from typing import Any

import click

from spcli.cli import options
from spcli.cli.session import Session, until_the_pipe_closes

_stored = options.group(options.indices, options.data, options.out, options.strict)


@click.command()
@options.stored_day
@click.option("--open", "at_open", is_flag=True, help="At the next open, rather than the close.")
@_stored
@options.output_format("sdc")
@options.jobs
@options.logging
@options.with_session
def holdings(session: Session, day: date | None, at_open: bool) -> int:
    """Show the index shares, prices and weights of a stored day.

    --format sdc writes the layout of S&P's constituent files.

    \b
    Examples:
      spidx holdings --index sp500-low-vol --data ./market --date 2021-11-19
      spidx holdings --index sp500-low-vol --data ./market --open --format sdc
    """
    if session.format != "sdc":
        return session.read(methodcaller("holdings", day, at_open))
    from spcli.delivery.sdc import as_sdc, sdc_outcome
    from spcli.engine import batch

    ids, step = session.ids, partial(sdc_outcome, day=day, at_open=at_open)
    results = session.run(batch.reading(session.workspace, ids, step))
    if tables := [result.outcome.table for result in results if result.outcome]:
        with until_the_pipe_closes():
            sys.stdout.buffer.write(as_sdc(tables))
            sys.stdout.flush()
    return session.finish(replace(result, outcome=None) for result in results)


@click.command()
@click.option(
    "--to",
    "address",
    required=True,
    metavar="TARGET",
    help="A folder, sftp://USER@HOST/FOLDER or s3://BUCKET/PREFIX.",
)
@options.stored_day
@click.option(
    "--timeout",
    type=click.FloatRange(0, 3600, min_open=True),
    default=30,
    metavar="SECONDS",
    help="The longest wait for a server's answer. Default: 30.",
)
@click.option(
    "--retries",
    type=click.IntRange(0, 20),
    default=3,
    metavar="N",
    help="How often a failed step is tried again. Default: 3.",
)
@options.force("Replace a day that was delivered with other figures.")
@_stored
@options.output
@options.with_session
def publish(session: Session, address: str, day: date | None, timeout: float, retries: int) -> int:
    """Deliver a day's files to a folder, an SFTP server or S3.

    Sends the constituents, levels, pro-forma and events, and their checksums last. It is safe to
    repeat. Secrets come from SPIDX_SFTP_KEY, SPIDX_SFTP_PASSWORD, the usual SSH keys or the usual
    AWS settings.

    \b
    Examples:
      spidx publish --all --data ./market --to ./outbox
      spidx publish --index sp500-low-vol --data ./market --to sftp://me@files.example.com/in
      spidx publish --index sp500-low-vol --data ./market --to s3://my-bucket/indices
    """
    from spcli.delivery.addresses import target_of
    from spcli.delivery.courier import Courier
    from spcli.delivery.parcel import parcel_of
    from spcli.engine.runner import Outcome, Runner

    with closing(target_of(address, timeout)) as target:
        courier = Courier(target, retries, session.force)

        def deliver(index: Runner[Any]) -> Outcome:
            parcel = parcel_of(index, day)
            receipt = courier.deliver(parcel, index.notices)
            return Outcome(receipt, f"{index.id}: {parcel.day}, to {target.place}")

        return session.read(deliver)


COMMANDS = (holdings, publish)

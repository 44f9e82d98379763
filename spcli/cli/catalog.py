"""The commands that look around: list, schedule and sample."""

from datetime import date
from operator import methodcaller
from pathlib import Path

import click

from spcli.cli import options
from spcli.cli.session import Session


@click.command("list")
@options.indices
@options.data
@options.output
@options.with_session
def list_(session: Session) -> None:
    """List the indices and, with --data, what each one lacks.

    \b
    Examples:
      spidx list
      spidx list --index '*-low-vol' --data ./market
    """
    import polars as pl

    from spcli.engine.needs import catalog_table, lacking
    from spcli.engine.runner import Outcome

    session.everything = not session.patterns
    table = catalog_table(session.catalog, session.ids)
    if session.source:
        lacks = [", ".join(lacking(session.workspace, name)) or None for name in session.ids]
        column = pl.Series(lacks, dtype=pl.String)
        table = table.with_columns(can_run=column.is_null(), lacks=column)
    session.show({"": Outcome(table)})


@click.command()
@options.first
@options.last
@options.indices
@options.data
@options.jobs
@options.output
@options.with_session
def schedule(session: Session, first: date | None, last: date | None) -> int:
    """List the reviews that are effective from --from to --to.

    The default is a year from --from, the year up to --to, or else this calendar year. A
    reweighting is listed whether or not it will be called for.

    \b
    Examples:
      spidx schedule --index ossiam-em-mv --from 2024-01-01 --to 2025-12-31
    """
    from spcli.days import DAY, add_months

    start = first or (add_months(last, -12) + DAY if last else date(date.today().year, 1, 1))
    end = last or add_months(start, 12) - DAY
    options.require_order(start, end)
    return session.read(methodcaller("schedule", start, end))


@click.command()
@click.argument("folder", type=options.FOLDER)
@options.logging
@options.with_session
def sample(session: Session, folder: Path) -> None:
    """Write the sample market to FOLDER, as a model for your data.

    \b
    Examples:
      spidx sample ./market
    """
    from spcli.sample import write_sample

    write_sample(folder)
    session.messages.notice(f"The sample market is in {folder}. Use it with --data {folder}")


COMMANDS = (list_, schedule, sample)

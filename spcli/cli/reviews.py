"""The commands of one review: select, weight and rebalance."""

from datetime import date
from operator import methodcaller
from pathlib import Path

import click

from spcli.cli import options
from spcli.cli.session import Session


@click.command()
@options.as_of
@options.current
@options.jobs
@options.reading
def select(session: Session, day: date | None) -> int:
    """Screen and rank the universe, with a reason for each stock.

    Takes the latest rebalance whose reference date is on or before --date.

    \b
    Examples:
      spidx select --index ossiam-em-mv
      spidx select --index sp500-low-vol --data ./market --date 2021-11-01 > selection.csv
    """
    return session.read(methodcaller("select", day))


@click.command()
@click.option(
    "--selection",
    type=options.FILE,
    metavar="FILE",
    help="Weight these stocks instead ('-' for standard input).",
)
@options.as_of
@options.current
@options.jobs
@options.reading
def weight(session: Session, selection: Path | None, day: date | None) -> int:
    """Weight the selection, and name the limits that hold each stock.

    Takes the latest rebalance whose reference date is on or before --date.

    \b
    Examples:
      spidx weight --index ossiam-em-mv
      spidx select --index ossiam-em-mv | spidx weight --index ossiam-em-mv --selection -
    """
    chosen = session.stock_list(selection) if selection else None
    return session.read(methodcaller("weight", day, chosen))


@click.command()
@options.as_of
@options.current
@options.writing
def rebalance(session: Session, day: date | None) -> int:
    """Select, weight, set index shares and write the pro-forma file.

    Takes the latest review whose price date is on or before --date.

    \b
    Examples:
      spidx rebalance --index ossiam-em-mv
      spidx rebalance --index '*-low-vol' --data ./market --date 2024-09-13
    """
    return session.write(methodcaller("rebalance", day))


COMMANDS = (select, weight, rebalance)

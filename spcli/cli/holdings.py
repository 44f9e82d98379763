"""The holdings command."""

from datetime import date

import click

from spcli.cli import options
from spcli.cli.session import Session


@click.command()
@click.option("--date", "day", type=options.IsoDate(), help="Default: the last stored day.")
@click.option("--open", "at_open", is_flag=True, help="At the next open, rather than the close.")
@options.reading
def holdings(session: Session, day: date | None, at_open: bool) -> int:
    """Show a stored history's index shares, prices and weights on any day.

    \b
    Examples:
      spidx holdings --index sp500-low-vol --data ./market --date 2021-11-19
      spidx holdings --index sp500-low-vol --data ./market --open
    """
    return session.read(lambda index: index.holdings(day, at_open))


COMMANDS = (holdings,)

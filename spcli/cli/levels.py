"""The commands of an index's history: backtest and level."""

from datetime import date

import click

from spcli.cli import options
from spcli.cli.session import Session
from spcli.errors import UsageError


@click.command()
@options.first
@options.last
@options.current
@options.writing
def backtest(session: Session, first: date | None, last: date | None) -> int:
    """Calculate every rebalance and daily level, and summarise each series.

    Starts at the first rebalance effective on or after --from: by default, the earliest that the
    data and the index's history allow.

    \b
    Examples:
      spidx backtest --index sp500-low-vol --data ./market --from 2015-02-01
      spidx backtest --all --out ./everything
    """
    return session.write(
        lambda index: index.backtest(first, last), lambda parent: parent.level(last, first)
    )


@click.command()
@options.day
@click.option("--stream", is_flag=True, help="Price ticks from standard input, and store nothing.")
@click.option(
    "--interval",
    type=click.FloatRange(0.001, 86_400),
    default=15,
    metavar="SECONDS",
    help="Of tick time between streamed levels. Default: 15.",
)
@options.writing
def level(session: Session, day: date | None, stream: bool, interval: float) -> int:
    """Extend the stored history to --date, and print the new levels.

    Catches up on missed days and their rebalances. With no history, starts one as backtest would.

    \b
    Examples:
      spidx level --index sp500-low-vol --data ./market
      spidx level --all --data ./market --out ./out --quiet
    """
    if stream:
        if day:
            raise UsageError("--stream starts from the last stored close, so --date does not apply")
        from spcli.cli import stream as streaming

        return streaming.stream(session, interval)
    return session.write(lambda index: index.level(day))


COMMANDS = (backtest, level)

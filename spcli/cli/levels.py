"""The commands of an index's history: backtest and level."""

from datetime import date
from operator import methodcaller

import click

from spcli.cli import options
from spcli.cli.session import Session
from spcli.errors import UsageError


@click.command()
@options.first
@options.last
@options.current
@options.scheduler
@options.writing
def backtest(session: Session, first: date | None, last: date | None) -> int:
    """Calculate and store every rebalance and daily level.

    Starts at the first rebalance effective on or after --from: by default, the earliest that the
    data and the index's history allow. Prints the return, risk and turnover of each series.

    \b
    Examples:
      spidx backtest --index sp500-low-vol --data ./market --from 2015-02-01
      spidx backtest --all --out ./everything
    """
    options.require_order(first, last)
    return session.write(methodcaller("backtest", first, last), methodcaller("level", last, first))


@click.command()
@options.as_of
@click.option(
    "--restate-from",
    "since",
    type=options.IsoDate(),
    help="Recalculate from this day on, and keep the old files in superseded/.",
)
@click.option(
    "--closed",
    multiple=True,
    metavar="MIC",
    help="An exchange that did not open: carry its prices. May be repeated.",
)
@click.option("--stream", is_flag=True, help="Price ticks from standard input, and store nothing.")
@click.option(
    "--interval",
    type=click.FloatRange(0.001, 86_400),
    metavar="SECONDS",
    help="The tick time between streamed levels. Default: 15.",
)
@options.writing
def level(
    session: Session,
    day: date | None,
    since: date | None,
    closed: tuple[str, ...],
    stream: bool,
    interval: float | None,
) -> int:
    """Extend the stored history to --date, and print the new levels.

    Catches up on missed days and their rebalances. With no history, starts one as backtest would.
    Refuses a day for which an open exchange has no prices yet.

    \b
    Examples:
      spidx level --index sp500-low-vol --data ./market
      spidx level --all --data ./market --out ./out --quiet
      spidx level --index sp500-low-vol --data ./market --restate-from 2022-03-01
      spidx level --index sp500-low-vol --data ./market --stream < ticks.csv
    """
    if stream:
        if day or since or closed:
            raise UsageError(
                "--stream starts from the last stored close, "
                "so --date, --restate-from and --closed do not apply"
            )
        from spcli.cli import stream as streaming

        return streaming.stream(session, interval or 15)
    if interval:
        raise UsageError("--interval needs --stream")
    closed = tuple(name.upper() for name in closed)
    night = methodcaller("night", day, closed)
    return session.write(methodcaller("restate", since, day, closed) if since else night, night)


COMMANDS = (backtest, level)

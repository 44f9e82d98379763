"""Which day of a stored history is meant."""

from datetime import date
from typing import Any

from spcli.engine.archive import LEVELS, VALUATIONS
from spcli.engine.runner import Runner
from spcli.engine.stocks import StockRunner
from spcli.errors import DataError, UsageError


def stored_day(index: Runner[Any], asked: date | None) -> date:
    """The last by default. A holiday stands for the calculation day before it."""
    if LEVELS not in index.stored:
        raise UsageError(f"{index.stored.path} holds no history. Run 'spidx backtest' first.")
    stocks = isinstance(index, StockRunner)
    # A day on which too many of its stocks are on holiday has holdings, but no level.
    days = index.stored.table(VALUATIONS if stocks else LEVELS)["date"].sort()
    day = asked or days[-1]
    if isinstance(index, StockRunner):
        day = index.calendar.calculation.previous_or_same(day)
    if not days[0] <= day <= days[-1]:
        raise DataError(
            f"{asked} is outside the stored history of {index.id}, from {days[0]} to {days[-1]}. "
            "'spidx level' extends it."
        )
    return days.filter(days <= day)[-1]

"""Which day of a stored history is meant."""

from datetime import date
from typing import Any

from spcli.engine.files import VALUATIONS
from spcli.engine.results import row_on, stored_levels
from spcli.engine.runner import Runner
from spcli.engine.stocks.commands import StockRunner


def stored_day(index: Runner[Any], asked: date | None) -> date:
    """The last by default. A holiday stands for the calculation day before it."""
    days = stored_levels(index.stored)["date"]
    if isinstance(index, StockRunner):
        # A day on which too many of its stocks are on holiday has holdings, but no level.
        days = index.stored.table(VALUATIONS)["date"]
        asked = asked and index.calendar.calculation.previous_or_same(asked)
    days = days.sort()
    return days[row_on(days, asked, index.id)]

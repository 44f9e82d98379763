"""The days on which each exchange is open."""

from typing import NamedTuple

import numpy as np
import polars as pl

from spcli.arrays import Bools, Ints, Texts
from spcli.calendar.published import ALL_DAYS, OPEN, UNKNOWN, published_status
from spcli.days import Days, weekdays
from spcli.errors import UsageError
from spcli.market.geography import Geography
from spcli.sets import distinct

_TRADING_DAYS = {"mon-fri": (0, 1, 2, 3, 4), "sun-thu": (6, 0, 1, 2, 3), "sat-wed": (5, 6, 0, 1, 2)}
WEEKDAYS = weekdays(ALL_DAYS)


def positions(days: Days) -> Ints:
    """Where the days lie in `ALL_DAYS`."""
    found = (days - ALL_DAYS[0]).astype(np.intp)
    if len(found) and (found.min() < 0 or found.max() >= len(ALL_DAYS)):
        raise UsageError(f"Calendars run from {ALL_DAYS[0]} to {ALL_DAYS[-1]}, and no further")
    return found


class Sessions(NamedTuple):
    """A flag for each of `ALL_DAYS`."""

    open: Bools
    assumed: Bools  # no calendar is known, so the country's trading week stands in


class Exchanges:
    def __init__(self, geography: Geography, holidays: pl.DataFrame) -> None:
        self._geography, self._holidays = geography, holidays
        self._sessions: dict[str, Sessions] = {}

    def sessions(self, exchange: str) -> Sessions:
        if exchange not in self._sessions:
            self._sessions[exchange] = self._build(exchange)
        return self._sessions[exchange]

    def are_open(self, exchanges: Texts, days: Days) -> Bools:
        """Whether each exchange is open on its day."""
        is_open, rows = np.zeros(len(days), dtype=np.bool_), positions(days)
        for exchange in distinct(exchanges).tolist():
            is_open |= (exchanges == exchange) & self.sessions(exchange).open[rows]
        return is_open

    def _build(self, exchange: str) -> Sessions:
        calendar = self._geography.calendar_of(exchange)
        status = published_status(calendar)
        assumed, is_open = status == UNKNOWN, status == OPEN
        for start, week in self._geography.trading_weeks(exchange):
            since = assumed & (np.datetime64(start) <= ALL_DAYS)
            is_open[since] = np.isin(WEEKDAYS[since], _TRADING_DAYS[week])
        # An exchange that follows another's calendar follows its corrections too.
        for name in dict.fromkeys((calendar, exchange)) if len(self._holidays) else ():
            rows = self._holidays.filter(
                pl.col("exchange") == name,
                pl.col("date").is_between(ALL_DAYS[0].item(), ALL_DAYS[-1].item()),
            )
            is_open[positions(rows["date"].to_numpy())] = rows["open"].fill_null(False).to_numpy()
        return Sessions(is_open, assumed)

"""The log of index shares, from which any day's holdings follow."""

from datetime import date

import numpy as np
import polars as pl

from spcli.arrays import Bools, Codes
from spcli.days import DAY, Days, as_days
from spcli.levels.book import NOTHING, Holdings
from spcli.sets import among, distinct, union


class Positions:
    """A row for each change, dated on the first day in force. Zero shares mark an exit."""

    def __init__(self, days: Days | None = None, changes: Holdings = NOTHING) -> None:
        self._days = as_days() if days is None else days
        self._changes = changes

    def record(self, day: date, before: Holdings, after: Holdings) -> None:
        if before is after:
            return
        both = after.over(Holdings(before.codes, before.shares * 0, before.capping))
        old = before.over(Holdings(both.codes, both.shares * 0, both.capping))
        new, log = (
            both.where((both.shares != old.shares) | (both.capping != old.capping)),
            self._changes,
        )
        self._days = np.append(self._days, np.full(len(new.codes), np.datetime64(day)))
        self._changes = Holdings(
            np.append(log.codes, new.codes),
            np.append(log.shares, new.shares),
            np.append(log.capping, new.capping),
        )

    def on(self, day: date) -> Holdings:
        """As held through the day, up to its close."""
        log, count = self._changes, self._count_through(day)
        latest = np.full(log.codes.max(initial=-1) + 1, -1)
        np.maximum.at(latest, log.codes[:count], np.arange(count))
        rows = latest[latest >= 0]
        rows = rows[log.shares[rows] > 0]
        return Holdings(log.codes[rows], log.shares[rows], log.capping[rows])

    def covers(self, day: date) -> bool:
        """Whether the log began before the day."""
        return self._count_through(day - DAY) > 0

    def change_days(self, after: date, through: date) -> list[date]:
        days = self._days[self._count_through(after) : self._count_through(through)]
        return distinct(days).tolist()

    def held_between(self, after: date, through: date) -> Codes:
        changed = self._changes.codes[self._count_through(after) : self._count_through(through)]
        return union(self.on(after).codes, changed)

    def holds(self, codes: Codes, days: Days) -> Bools:
        """Whether each stock was held on its day."""
        held = np.zeros(len(codes), dtype=np.bool_)
        for day in distinct(days):
            held[days == day] = among(codes[days == day], self.on(day.item()).codes)
        return held

    def table(self, ids: pl.Series) -> pl.DataFrame:
        log = self._changes
        return pl.DataFrame(
            {
                "date": self._days,
                "security_id": ids.gather(log.codes),
                "index_shares": log.shares,
                "capping_factor": log.capping,
            }
        )

    def _count_through(self, day: date) -> int:
        return int(self._days.searchsorted(np.datetime64(day + DAY)))

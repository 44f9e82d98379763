"""The prices table as arrays, with a row per calendar day and a column per security."""

from collections.abc import Callable
from datetime import date
from functools import cached_property
from typing import NamedTuple

import numpy as np

from spcli.arrays import Bools, Codes, Floats, Ints
from spcli.days import DAY, Days
from spcli.errors import DataError
from spcli.market.digest import Digest, Digests, panel_sums, text_digests
from spcli.market.folder import DataFolder
from spcli.market.price_rows import PriceRows
from spcli.market.securities import Securities
from spcli.notices import some_of

COLUMNS = ("close", "turnover", "total_return")
_BLOCK = 64  # days searched at a time
Sums = tuple[Digests, Digests]  # by row and by security


class Checkpoint(NamedTuple):
    """All that later days need to know of the prices up to a row."""

    row: int
    closes: Floats
    first_priced: Ints  # 0 for never
    first_traded: Ints
    sums: dict[str, Sums]  # of each column that has values
    strays: list[str]

    @classmethod
    def empty(cls, width: int) -> "Checkpoint":
        never = np.zeros(width, dtype=np.intp)
        return cls(0, np.full(width, np.nan), never, never, {}, [])


class Prices:
    """`closes` carries each close forward, and `priced` marks the days that had their own.

    Row 0 is the day before the data and is empty, so that every day has one before it. The rows up
    to a checkpoint stay unread, and take no memory, until `row` or `rows` is asked for one of them.
    """

    def __init__(self, folder: DataFolder, securities: Securities, first: date, last: date) -> None:
        self._folder, self._securities = folder, securities
        self.first, self.last = first, last
        self._origin = np.datetime64(first - DAY)
        self._shape = ((last - first).days + 2, len(securities))
        self.closes = np.zeros(self._shape)
        self.priced: Bools = np.zeros(self._shape, dtype=np.bool_)
        self._has_closes = np.zeros(self._shape[0], dtype=np.bool_)
        self.read_back_to: Callable[[date], None] = lambda day: None
        self._others: dict[str, Floats | None] = {}

    def fill(self, rows: PriceRows, since: Checkpoint) -> None:
        """In place, from the rows that follow the checkpoint."""
        self._rows, self.since, start = rows, since, self.position(rows.first)
        self._first: dict[str, Ints] = {}
        self._sums: dict[str, Sums] = {}
        rows.spread("close", self.closes[start - 1 :])
        self.closes[since.row : start] = since.closes
        np.equal(self.closes[start:], self.closes[start:], out=self.priced[start:])
        self._has_closes[start:] = self.priced[start:].any(axis=1)
        for today in range(start, len(self.closes)):
            if self._has_closes[today]:
                np.copyto(self.closes[today], self.closes[today - 1], where=~self.priced[today])
            else:
                self.closes[today] = self.closes[today - 1]
        for name, table in self._others.items():
            self._others[name] = self._filled(name, table)
        if strays := sorted({*since.strays, *rows.strays}):
            self._folder.notices.warn(
                f"prices: {some_of(strays)} not in the securities table, so their rows are not used"
            )

    def position(self, day: date) -> int:
        """A day's row, which may be unread."""
        return min(max((day - self.first).days + 1, 0), self._shape[0] - 1)

    def row(self, day: date) -> int:
        row = self.position(day)
        if row <= self.since.row and self.since.row:
            self.read_back_to(day)
        return row

    def rows(self, days: Days) -> Ints:
        if self.since.row and len(days):
            self.row(days.min().item())
        return self.positions(days)

    def positions(self, days: Days) -> Ints:
        rows = (days - self._origin).view(np.intp)
        return np.minimum(np.maximum(rows, 0, out=rows), self._shape[0] - 1, out=rows)

    def day(self, row: int) -> date:
        return self.first + DAY * (int(row) - 1)

    @property
    def turnover(self) -> Floats:
        """Value traded, in the security's currency. NaN where it is not known."""
        if self.known_turnover is None:
            place = self._folder.place("prices")
            raise DataError(f"{place} has no column 'volume' or 'value_traded', which a rule needs")
        return self.known_turnover

    @property
    def known_turnover(self) -> Floats | None:
        return self._column("turnover")

    @property
    def total_return(self) -> Floats | None:
        """A vendor's total return prices, if the table has them."""
        return self._column("total_return")

    def any_priced(self, rows: Ints, codes: Codes) -> Bools:
        """Whether any of the securities has a close, on each row. A few settle most rows."""
        found = self.priced[np.ix_(rows, codes[:8])].sum(axis=1) > 0
        unsure = np.flatnonzero(~found & self._has_closes[rows])
        found[unsure] = self.priced[rows[unsure]].take(codes, axis=1).any(axis=1)
        return found

    def first_priced(self, codes: Codes) -> Days:
        """The day of each security's first close, or NaT."""
        rows = self._first_rows("close")[codes]
        return np.where(rows > 0, self._origin + rows, np.datetime64("NaT"))

    def first_traded(self, codes: Codes) -> Days:
        self.turnover  # noqa: B018 (refuses a table without it)
        return self._origin + self._first_rows("turnover")[codes]

    def digest(self, column: str, through: date) -> Digest | None:
        if (sums := self._sums_through(column, self.row(through))) is None:
            return None
        days = self._origin + np.arange(len(sums[0]))
        return Digest(days, sums[0], self._securities.ids, sums[1])

    def checkpoint(self, row: int) -> Checkpoint | None:
        """None while any row is in doubt, so that each run warns of it."""
        sums = {name: found for name in COLUMNS if (found := self._sums_through(name, row))}
        priced, traded = (first * (first <= row) for first in map(self._first_rows, COLUMNS[:2]))
        # Only those up to the row: a later part may be put right while the checkpoint stands.
        seen = (name for name, day in self._rows.strays.items() if day <= self.day(row))
        strays = sorted({*self.since.strays, *seen})
        checkpoint = Checkpoint(row, self.closes[row], priced, traded, sums, strays)
        return None if self._rows.doubts else checkpoint

    def _column(self, name: str) -> Floats | None:
        if name == "close":
            return self.closes
        if name not in self._others:
            self._others[name] = self._filled(name, None)
        return self._others[name]

    def _filled(self, name: str, table: Floats | None) -> Floats | None:
        rows, start = self._rows, self.position(self._rows.first) - 1
        given = ("volume", "value_traded") if name == "turnover" else (name,)
        if table is None:
            if name not in self.since.sums and not any(map(rows.has, given)):
                return None
            table = np.zeros(self._shape)
        table[self.since.row : start] = np.nan
        rows.spread(given[0], table[start:])
        return table

    def _first_rows(self, name: str) -> Ints:
        if name not in self._first:
            first = (self.since.first_priced if name == "close" else self.since.first_traded).copy()
            table = self.priced if name == "close" else self._column(name)
            for start in range(self.since.row + 1, len(self.closes), _BLOCK):
                if table is not None and len(unseen := np.flatnonzero(first == 0)):
                    seen = table[start : start + _BLOCK].take(unseen, axis=1) > 0
                    first[unseen] = (start + seen.argmax(axis=0)) * seen.any(axis=0)
            self._first[name] = first
        return self._first[name]

    def _sums_through(self, name: str, row: int) -> Sums | None:
        if self._column(name) is None:
            return None
        if name not in self._sums:
            start, width = self.since.row + 1, self._shape[1]
            nothing = np.zeros(start, dtype=np.uint64), np.zeros(width, dtype=np.uint64)
            earlier, later = self.since.sums.get(name, nothing), self._sums_from(name, start)
            self._sums[name] = np.append(earlier[0], later[0]), earlier[1] + later[1]
        by_row, by_security = self._sums[name]
        return by_row[: row + 1], by_security - self._sums_from(name, row + 1)[1]

    def _sums_from(self, name: str, start: int) -> Sums:
        table, days = self._column(name), self._origin + np.arange(start, len(self.closes))
        assert table is not None
        known = self.priced[start:] if name == "close" else None
        return panel_sums(table[start:], known, days, self._id_digests)

    @cached_property
    def _id_digests(self) -> Digests:
        return text_digests(self._securities.ids.to_list())

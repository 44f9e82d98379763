"""Cached summaries of old price parts, so that a night reads only the recent ones."""

from collections.abc import Callable, Iterable
from datetime import date, timedelta
from functools import cache

import numpy as np
import polars as pl

from spcli.days import DAY, month_start
from spcli.market.parts import Parts, key_of
from spcli.market.prices import COLUMNS, Checkpoint, Prices
from spcli.market.securities import Securities

_RECENT = timedelta(days=55)  # what a night without a review looks back on
_YEARS_KEPT = 4  # and more than any shipped rule does


class Checkpoints:
    """Each is named after its day and all that went into it."""

    def __init__(
        self, parts: Parts, securities: Securities, adjusted_by: Callable[[date], object]
    ) -> None:
        """`adjusted_by` identifies the actions that change the closes carried up to a day."""
        self._parts, self._securities, self._adjusted_by = parts, securities, adjusted_by
        self._entry = cache(self._name_of)

    def latest(self, before: date) -> tuple[date, Checkpoint] | None:
        for entry in reversed([name for name in self._parts.entries() if name[0].isdigit()]):
            day = date.fromisoformat(entry[:10])
            if day < before and self._has_later_rows(day) and entry == self._entry(day):
                table = self._parts.recall(entry)
                if table is not None and (found := self._unpacked(table)):
                    return day, found
        return None

    def scan_after(self, day: date) -> pl.LazyFrame:
        later = np.flatnonzero(self._parts.spans[:, 1] > np.datetime64(day))
        return self._parts.scan(later).filter((pl.col("date") > day).fill_null(True))

    def renew(self, prices: Prices, is_settled: Callable[[date], bool]) -> None:
        """Stores those that have come due, and drops those that have been passed."""
        recent = month_start(prices.last - _RECENT) - DAY
        days = [recent, *(date(recent.year - n, 12, 31) for n in range(1, _YEARS_KEPT + 1))]
        entries = {self._entry(day): day for day in days if day >= prices.first and is_settled(day)}
        stored = self._parts.entries()
        for entry, day in entries.items():
            row = prices.position(day)
            due = row > prices.since.row and (entry not in stored or not prices.since.row)
            if due and not self._parts.notices.warnings and (found := prices.checkpoint(row)):
                self._parts.remember(entry, self._packed(found))
        # An older one is the way to the next, until that has been made.
        if set(entries) <= set(self._parts.entries()):
            self._parts.keep_only(entries)

    def _has_later_rows(self, day: date) -> bool:
        lasts = self._parts.spans[:, 1]
        return bool(((lasts > np.datetime64(day)) & (lasts < np.datetime64(date.max))).any())

    def _name_of(self, day: date) -> str:
        earlier = np.flatnonzero(self._parts.spans[:, 0] <= np.datetime64(day))
        marks = "\n".join([self._parts.fingerprints[i] for i in earlier.tolist()])
        return f"{day}-{key_of([marks, self._adjusted_by(day)])}"

    def _packed(self, checkpoint: Checkpoint) -> pl.DataFrame:
        """One row of lists. Securities go by id, since new listings shift the codes."""
        columns: dict[str, Iterable[object]] = {
            "row": [checkpoint.row],
            "ids": self._securities.ids,
            "strays": pl.Series(checkpoint.strays, dtype=pl.String),
            "closes": checkpoint.closes,
            "first_priced": checkpoint.first_priced,
            "first_traded": checkpoint.first_traded,
        }
        for name, (by_row, by_security) in checkpoint.sums.items():
            columns |= {f"{name} by row": by_row, f"{name} by security": by_security}
        return pl.DataFrame([pl.Series(name, values).implode() for name, values in columns.items()])

    def _unpacked(self, table: pl.DataFrame) -> Checkpoint | None:
        """None if a security has come or gone whose prices lie before it."""
        securities = self._securities
        codes, strays = securities.codes(table["ids"][0]), table["strays"][0]
        if (codes < 0).any() or (securities.codes(strays) >= 0).any():
            return None

        def by_code(name: str, blank: float = 0) -> np.ndarray:
            values = table[name][0].to_numpy()
            column = np.full(len(securities), blank, dtype=values.dtype)
            column[codes] = values
            return column

        sums = {
            name: (table[f"{name} by row"][0].to_numpy(), by_code(f"{name} by security"))
            for name in COLUMNS
            if f"{name} by row" in table.columns
        }
        firsts = by_code("first_priced"), by_code("first_traded")
        row, closes = table["row"][0][0], by_code("closes", np.nan)
        return Checkpoint(row, closes, *firsts, sums, strays.to_list())

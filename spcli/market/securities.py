"""Securities and their dated descriptions."""

from bisect import bisect_right
from datetime import date
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np
import polars as pl

from spcli.arrays import Bools, Codes, Ints, Texts
from spcli.days import Days
from spcli.errors import DataError
from spcli.market.dated import DAWN, DatedRows, texts
from spcli.market.schema import TABLES
from spcli.market.validation import describe, flag_list
from spcli.sets import among


class CurrencyChange(NamedTuple):
    code: int
    day: date
    old: str
    new: str


class Securities:
    """Every security has a code: its place in the order of ids, so ties go to the lower id."""

    def __init__(self, table: pl.DataFrame) -> None:
        self._table = table.with_columns(
            pl.col("valid_from").fill_null(DAWN),
            pl.col("company_id").fill_null(pl.col("security_id")),
            pl.col("designated_listing").fill_null(True),
            pl.col("security_type").fill_null("common"),
        )
        self.ids = table["security_id"].unique(maintain_order=True)
        self._id_list: list[str] = self.ids.to_list()
        self._id_array = np.array(self._id_list, dtype=object)
        self._enum = pl.Enum(self.ids)
        self._row_codes = self.codes(table["security_id"])
        self._rows = DatedRows(self._row_codes, self._table["valid_from"].to_numpy())
        self._texts: dict[str, Texts] = {}
        self._first_rows = self._rows.earliest(np.arange(len(self)))
        later = np.flatnonzero(self._row_codes[1:] == self._row_codes[:-1]) + 1
        self._changing = self._row_codes[later]
        self._change_days: list[date] = sorted(self._table["valid_from"].to_numpy()[later].tolist())
        self._rows_since = lru_cache(maxsize=64)(self._rows_after)

    def __len__(self) -> int:
        return len(self.ids)

    def code_of(self, ids: pl.Expr) -> pl.Expr:
        """Null for an unknown id."""
        return ids.cast(self._enum, strict=False).to_physical()

    def codes(self, ids: pl.Series) -> Codes:
        """-1 for an unknown id."""
        known = ids.cast(self._enum, strict=False).to_physical().cast(pl.Int64)
        return known.fill_null(-1).to_numpy()

    def known_codes(self, rows: pl.DataFrame, table: str, place: str) -> Codes:
        """The codes of a table's rows, all of which must be listed securities."""
        codes = self.codes(rows["security_id"])
        if (codes < 0).any():
            cause = "{security_id} is not in the securities table. Add it, or remove the row."
            raise DataError(*describe(rows.filter(codes < 0), TABLES[table], place, cause))
        return codes

    def id(self, code: int) -> str:
        return self._id_list[code]

    def ids_of(self, codes: Codes) -> pl.Series:
        return pl.Series("security_id", self._id_array[codes].tolist(), dtype=pl.String)

    def attribute(self, name: str, codes: Codes, day: date | Days) -> Texts:
        """A text column as it stood on the day."""
        if name not in self._texts:
            self._texts[name] = texts(self._table[name])
        return self._texts[name][self._rows_on(codes, day)]

    def ever(self, name: str, codes: Codes, through: date) -> list[str]:
        """Each value that a text column has had for any of the securities."""
        rows = np.zeros(len(self._table), dtype=np.bool_)
        rows[self._rows.earliest(codes)] = True
        begun = self._table["valid_from"].to_numpy() <= np.datetime64(through)
        rows |= begun & among(self._row_codes, codes)
        return sorted(self._table[name].filter(rows).unique())

    def described(self, codes: Codes, day: date, *columns: str) -> pl.DataFrame:
        return pl.DataFrame([self._table[name] for name in columns])[self._rows_on(codes, day)]

    def designated(self, codes: Codes, day: date) -> Bools:
        return self._table["designated_listing"].to_numpy()[self._rows_on(codes, day)]

    def flagged(self, flag: str, codes: Codes, day: date) -> Bools:
        flagged = self._table.select(flag_list().list.contains(flag)).to_series().to_numpy()
        return flagged[self._rows_on(codes, day)]

    def changes(self, name: str) -> list[tuple[int, date, str, str]]:
        """Each time that a security's attribute changes: code, day, old and new value."""
        values, codes = texts(self._table[name]), self._row_codes
        rows = np.flatnonzero((codes[1:] == codes[:-1]) & (values[1:] != values[:-1])) + 1
        starts = self._table["valid_from"]
        return [(int(codes[r]), starts[int(r)], str(values[r - 1]), str(values[r])) for r in rows]

    @cached_property
    def currency_changes(self) -> list[CurrencyChange]:
        """In order of date."""
        changes = (CurrencyChange(*change) for change in self.changes("currency"))
        return sorted(changes, key=lambda change: change.day)

    def _rows_on(self, codes: Codes, day: date | Days) -> Ints:
        if len(self._row_codes) == len(self._id_list):
            return codes
        if not isinstance(day, date):
            return self._looked_up(codes, day)
        return self._rows_since(bisect_right(self._change_days, day))[codes]

    def _rows_after(self, changes: int) -> Ints:
        """Of every security, once so many of the days of change have come."""
        rows, changed = self._first_rows.copy(), self._changing
        rows[changed] = self._looked_up(
            changed, self._change_days[changes - 1] if changes else DAWN
        )
        return rows

    def _looked_up(self, codes: Codes, day: date | Days) -> Ints:
        # Before its first row a security is described by that row: there is no other.
        return np.maximum(self._rows.latest(codes, day), self._rows.earliest(codes))

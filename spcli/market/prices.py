"""The prices table as arrays, with a row per calendar day and a column per security."""

from datetime import date
from functools import cached_property

import numpy as np
import polars as pl

from spcli.arrays import Codes, Floats, Ints
from spcli.days import DAY, Days
from spcli.errors import DataError
from spcli.market.folder import DataFolder
from spcli.market.schema import TABLES
from spcli.market.securities import Securities
from spcli.market.validation import describe, row_faults
from spcli.notices import some_of

_TABLE = TABLES["prices"]


class Prices:
    """`closes` carries each close forward, and `priced` marks the days that had their own.

    Row 0 is the day before the data and is empty, so that every day has one before it.
    """

    def __init__(self, folder: DataFolder, securities: Securities) -> None:
        self._folder, self._securities = folder, securities
        self._scan = folder.scan("prices")
        code = securities.code_of(pl.col("security_id")).alias("code")
        rows = folder.collect("prices", self._scan.select("date", code, "close"))
        if rows["date"].null_count() or rows["code"].null_count():
            self._report_strays()
        if rows["code"].null_count() == len(rows):
            raise DataError(f"{folder.place('prices')} has no prices of any listed security")
        self.first: date = rows["date"].min()  # type: ignore[assignment]
        self.last: date = rows["date"].max()  # type: ignore[assignment]
        self._origin = np.datetime64(self.first - DAY)
        self._shape = ((self.last - self.first).days + 2, len(securities))
        row = pl.col("date").to_physical().cast(pl.Int64) - int(self._origin.astype(int))
        cell = row * len(securities) + pl.col("code")
        # Rows of unknown securities land in the empty first row, which is then cleared.
        self._cells = rows.select(cell.fill_null(0)).to_series().to_numpy()
        self.closes = self._spread(rows["close"])
        self.priced = ~np.isnan(self.closes)
        for today in range(1, len(self.closes)):  # in place: the array may be gigabytes
            np.copyto(self.closes[today], self.closes[today - 1], where=~self.priced[today])

    def row(self, day: date) -> int:
        return min(max((day - self.first).days + 1, 0), self._shape[0] - 1)

    def rows(self, days: Days) -> Ints:
        return np.clip((days - self._origin).astype(np.intp), 0, self._shape[0] - 1)

    def day(self, row: int) -> date:
        return self.first + DAY * (int(row) - 1)

    @property
    def turnover(self) -> Floats:
        """Value traded, in the security's currency. NaN where it is not known."""
        if self.known_turnover is None:
            place = self._folder.place("prices")
            raise DataError(f"{place} has no column 'volume' or 'value_traded', which a rule needs")
        return self.known_turnover

    @cached_property
    def known_turnover(self) -> Floats | None:
        volume, value = self._columns("volume", "value_traded")
        if volume is None:
            return value
        volume *= self.closes
        volume[~self.priced] = np.nan
        if value is not None:
            np.copyto(volume, value, where=~np.isnan(value))
        return volume

    @cached_property
    def total_return(self) -> Floats | None:
        """A vendor's total return prices, if the table has them."""
        return self._columns("total_return")[0]

    def first_priced(self, codes: Codes) -> Days:
        """The day of each security's first close, or NaT."""
        rows = self._first_priced[codes]
        return np.where(rows > 0, self._origin + rows, np.datetime64("NaT"))

    def first_traded(self, codes: Codes) -> Days:
        return self._origin + self._first_traded[codes]

    @cached_property
    def _first_priced(self) -> Ints:
        return self.priced.argmax(axis=0)

    @cached_property
    def _first_traded(self) -> Ints:
        return (self.turnover > 0).argmax(axis=0)

    def _columns(self, *names: str) -> list[Floats | None]:
        rows = self._folder.collect("prices", self._scan.select(names))
        return [self._spread(c) if c.null_count() < len(c) else None for c in rows.get_columns()]

    def _spread(self, column: pl.Series) -> Floats:
        values, cells = column.to_numpy(), self._cells
        lowest, highest = np.fmin.reduce(values), np.fmax.reduce(values)
        zero_allowed = column.name in ("volume", "value_traded")
        if lowest < 0 or (lowest == 0 and not zero_allowed) or highest == np.inf:
            self._refuse_faulty_rows()
        table = np.full(self._shape, np.nan)
        flat = table.reshape(-1)
        flat[cells] = values
        table[0] = np.nan
        # Fewer cells than values means that some rows share a cell.
        if table.size - np.count_nonzero(np.isnan(table)) < np.count_nonzero(~np.isnan(values)):
            np.fmax.at(flat, cells, values)
            table[0] = np.nan
            self._report_conflicts(column.name, values < flat[cells])
        return table

    def _all_rows(self) -> pl.DataFrame:
        return self._folder.collect("prices", self._scan).fill_nan(None)

    def _refuse_faulty_rows(self) -> None:
        if faults := row_faults(self._all_rows(), _TABLE, self._folder.place("prices")):
            raise DataError(*faults)

    def _report_strays(self) -> None:
        self._refuse_faulty_rows()
        ids = self._folder.collect("prices", self._scan.select("security_id").unique()).to_series()
        strays = ids.filter(self._securities.codes(ids) < 0).sort()
        self._folder.notices.warn(
            f"prices: {some_of(strays)} not in the securities table, so their rows are not used"
        )

    def _report_conflicts(self, name: str, conflicting: np.ndarray) -> None:
        if not conflicting.any():
            return
        rows = self._all_rows().filter(conflicting).sort(_TABLE.key)
        cause = f"has two rows with different values of {name}"
        if name in ("close", "total_return"):
            place = self._folder.place("prices")
            raise DataError(*describe(rows, _TABLE, place, cause + ". Keep the right one."))
        for fault in describe(rows, _TABLE, "prices", cause + "; the larger is used"):
            self._folder.notices.warn(fault)

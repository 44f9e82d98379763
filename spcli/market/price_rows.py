"""Rows of the prices table, checked as they are spread over a day-by-security array."""

from datetime import date

import numpy as np
import polars as pl

from spcli.arrays import Floats
from spcli.errors import DataError
from spcli.market.folder import DataFolder
from spcli.market.schema import TABLES
from spcli.market.securities import Securities
from spcli.market.validation import describe, row_faults

_TABLE = TABLES["prices"]


class PriceRows:
    def __init__(self, folder: DataFolder, scan: pl.LazyFrame, securities: Securities) -> None:
        self._folder, self._scan, self._width = folder, scan, len(securities)
        code = securities.code_of(pl.col("security_id")).alias("code")
        rows = folder.collect("prices", scan.select("date", code, "close"))
        self.strays: list[str] = []  # ids that the securities table lacks
        self.doubts: list[str] = []
        if rows["date"].null_count() or rows["code"].null_count():
            self._refuse_faulty_rows()
            ids = folder.collect("prices", scan.select("security_id").unique()).to_series()
            self.strays = ids.filter(securities.codes(ids) < 0).to_list()
        if rows["code"].null_count() == len(rows):
            raise DataError(f"{folder.place('prices')} has no prices of any listed security")
        self.first: date = rows["date"].min()  # type: ignore[assignment]
        self.last: date = rows["date"].max()  # type: ignore[assignment]
        self._shape = ((self.last - self.first).days + 2, self._width)
        row = pl.col("date").to_physical().cast(pl.Int64) - (self.first - date(1970, 1, 1)).days + 1
        # Rows of unknown securities land in the empty first row, which is then cleared.
        cell = (row * self._width + pl.col("code")).fill_null(0)
        self._cells = rows.select(cell).to_series().to_numpy()
        self._closes: pl.Series | None = rows["close"]

    def spread_closes(self, table: Floats) -> None:
        """Into an array that runs from the day before the first to the last."""
        assert self._closes is not None
        self._spread(self._closes, table)
        self._closes = None

    def spread(self, *names: str) -> list[Floats | None]:
        """Each as such an array, or None for an empty column."""
        columns = self._folder.collect("prices", self._scan.select(names)).get_columns()
        return [
            self._spread(c, np.empty(self._shape)) if c.null_count() < len(c) else None
            for c in columns
        ]

    def _spread(self, column: pl.Series, table: Floats) -> Floats:
        values, cells = column.to_numpy(), self._cells
        lowest, highest = np.fmin.reduce(values), np.fmax.reduce(values)
        zero_allowed = column.name in ("volume", "value_traded")
        if lowest < 0 or (lowest == 0 and not zero_allowed) or highest == np.inf:
            self._refuse_faulty_rows()
        table.fill(np.nan)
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
        place, one_file = self._folder.place("prices"), self._folder.parts("prices") is None
        if faults := row_faults(self._all_rows(), _TABLE, place, numbered=one_file):
            raise DataError(*faults)

    def _report_conflicts(self, name: str, conflicting: np.ndarray) -> None:
        if not conflicting.any():
            return
        rows = self._all_rows().filter(conflicting).sort(_TABLE.key)
        cause = f"has two rows with different values of {name}"
        if name in ("close", "total_return"):
            place = self._folder.place("prices")
            raise DataError(*describe(rows, _TABLE, place, cause + ". Keep the right one."))
        self.doubts += describe(rows, _TABLE, "prices", cause + "; the larger is used")
        for doubt in self.doubts:
            self._folder.notices.warn(doubt)

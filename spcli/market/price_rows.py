"""Rows of the prices table, checked as they are spread over a day-by-security array.

They pass in batches, so that a large table is never in memory twice.
"""

from collections.abc import Iterator
from datetime import date
from functools import partial
from typing import cast

import numpy as np
import polars as pl

from spcli.arrays import Floats, Ints
from spcli.errors import DataError
from spcli.market.folder import DataFolder
from spcli.market.schema import TABLES
from spcli.market.securities import Securities
from spcli.market.validation import YEARS, describe, row_faults
from spcli.threads import one_ahead

_TABLE = TABLES["prices"]
_BATCH = 1 << 21  # rows
_BLOCK = 1 << 17  # cells
_UNIX_EPOCH = date(1970, 1, 1)


class PriceRows:
    def __init__(self, folder: DataFolder, scan: pl.LazyFrame, securities: Securities) -> None:
        self._folder, self._scan, self._securities = folder, scan, securities
        self._place, day = folder.place("prices"), pl.col("date")
        self.strays: dict[str, date] = {}  # ids that the securities table lacks, and from when
        self.doubts: list[str] = []
        ends = scan.select(
            first=day.min(), last=day.max(), undated=day.null_count(), count=pl.len()
        )
        first, last, undated, self._count = folder.collect("prices", ends).row(0)
        if undated or (first and not YEARS[0] <= first.year <= last.year <= YEARS[1]):
            self._refuse_faulty_rows()
        if first is None:
            raise self._nothing_listed()
        self.first: date = first
        self.last: date = last

    def has(self, name: str) -> bool:
        return bool(
            len(self._folder.collect("prices", self._scan.select(name).drop_nulls().head(1)))
        )

    def spread(self, name: str, table: Floats) -> None:
        """Into an array that runs from the day before the first to the last.

        The name "volume" gives the value traded, by default close x volume.
        """
        table.fill(np.nan)
        flat, count, strays = table.reshape(-1), 0, 0
        for cells, values in self._batches(name):
            unlisted = cells == 0
            known = ~np.isnan(values) & ~unlisted
            if not known.all():
                cells, values, strays = cells[known], values[known], strays + unlisted.sum()
            flat[cells] = values
            count += len(cells)
        if strays and name == "close":
            self._note_strays()
        # Fewer cells than values means that some rows share a cell.
        if sum(np.count_nonzero(rows == rows) for rows in _in_blocks(flat)) < count:
            self._settle_repeats(name, flat)

    def _batches(self, name: str) -> Iterator[tuple[Ints, Floats]]:
        """Each row's cell and value. A row of an unknown security has the cell 0."""
        row = pl.col("date").to_physical().cast(pl.Int64) - ((self.first - _UNIX_EPOCH).days - 1)
        cell = row * len(self._securities) + self._securities.code_of(pl.col("security_id"))
        given = [pl.col(name)]
        if name == "volume":
            given.append(pl.col("value_traded"))
        value = (
            given[1].fill_nan(None).fill_null(given[0] * pl.col("close")) if given[1:] else given[0]
        )
        query = self._scan.select(*given, cell=cell.fill_null(0), value=value)

        def batch(start: int) -> pl.DataFrame:
            rows = self._folder.collect("prices", query.slice(start, _BATCH))
            for column in rows.get_columns()[: len(given)]:
                self._check_range(column)
            return rows

        for rows in one_ahead([partial(batch, start) for start in range(0, self._count, _BATCH)]):
            start, values = 0, rows["value"]
            for cells in rows["cell"].get_chunks():  # chunk by chunk, nothing is copied
                yield cells.to_numpy(), values.slice(start, len(cells)).to_numpy()
                start += len(cells)

    def _check_range(self, column: pl.Series) -> None:
        lowest, highest = cast(tuple[float | None, float], (column.min(), column.max()))
        if lowest is not None:
            zero_allowed = column.name in ("volume", "value_traded")
            if lowest < 0 or (lowest == 0 and not zero_allowed) or highest == np.inf:
                self._refuse_faulty_rows()

    def _note_strays(self) -> None:
        ids = self._folder.collect("prices", self._scan.select("security_id").unique()).to_series()
        if ids.null_count():
            self._refuse_faulty_rows()
        unknown = ids.filter(self._securities.codes(ids) < 0)
        if len(unknown) == len(ids):
            raise self._nothing_listed()
        rows = self._scan.filter(pl.col("security_id").is_in(unknown.to_list()))
        firsts = rows.group_by("security_id").agg(pl.col("date").min())
        self.strays = dict(self._folder.collect("prices", firsts).iter_rows())

    def _settle_repeats(self, name: str, flat: Floats) -> None:
        cells, values = (np.concatenate(part) for part in zip(*self._batches(name), strict=True))
        np.fmax.at(flat, cells, values)
        flat[0] = np.nan
        if not (conflicting := values < flat[cells]).any():
            return
        rows = self._all_rows().filter(conflicting).sort(_TABLE.key)
        cause = f"has two rows with different values of {name}"
        if name != "volume":
            raise DataError(*describe(rows, _TABLE, self._place, cause + ". Keep the right one."))
        self.doubts += describe(rows, _TABLE, "prices", cause + "; the larger is used")
        for doubt in self.doubts:
            self._folder.notices.warn(doubt)

    def _all_rows(self) -> pl.DataFrame:
        return self._folder.collect("prices", self._scan).fill_nan(None)

    def _refuse_faulty_rows(self) -> None:
        one_file = self._folder.parts("prices") is None
        if faults := row_faults(self._all_rows(), _TABLE, self._place, numbered=one_file):
            raise DataError(*faults)

    def _nothing_listed(self) -> DataError:
        return DataError(f"{self._place} has no prices of any listed security")


def _in_blocks(flat: Floats) -> Iterator[Floats]:
    return (flat[start : start + _BLOCK] for start in range(0, len(flat), _BLOCK))

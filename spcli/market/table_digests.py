"""Digests of each table up to a day, by which a later run can tell what has been corrected."""

from datetime import date

import numpy as np
import polars as pl

from spcli.market.digest import Digest, RowDigests
from spcli.market.folder import DataFolder

# What a change is named after, and the first day on which a row counts.
_AXES = {
    "securities": ("security_id", "valid_from"),
    "shares": ("security_id", "date"),
    "actions": ("security_id", "ex_date"),
    "fundamentals": ("security_id", "date"),
    "membership": ("universe", "date"),
    "fx": ("currency", "date"),
    "series": ("series_id", "date"),
    "holidays": ("exchange", "date"),
    "withholding": ("country", "valid_from"),
    "overrides": ("index", "date"),
    "countries": ("country", "valid_from"),
    "exchanges": ("exchange", None),
}
_NOT_CALCULATED_WITH = ("name", "isin", "sedol", "cusip", "ric", "ticker", "note", "announced")


class TableDigests:
    def __init__(self, folder: DataFolder) -> None:
        self._folder = folder
        self._rows: dict[str, RowDigests] = {}

    def of(self, name: str, through: date) -> Digest | None:
        if not self._folder.has(name):
            return None
        if name not in self._rows:
            rows = self._folder.read(name).drop(_NOT_CALCULATED_WITH, strict=False)
            rows = _as_changes(rows) if name == "membership" else rows
            self._rows[name] = RowDigests(rows, *_AXES[name])
        return self._rows[name].through(np.datetime64(through))

    def total(self, name: str, through: date) -> int:
        digest = self.of(name, through)
        return int(digest.by_key.sum()) if digest else 0


def _as_changes(spells: pl.DataFrame) -> pl.DataFrame:
    """A removal is filled in when it comes, which corrects nothing."""
    ends = spells.unpivot(
        ["added", "removed"], index=["universe", "security_id"], value_name="date"
    )
    return ends.drop_nulls("date").rename({"variable": "change"})

"""As-of look-ups in rows that are sorted by security and date."""

from datetime import date

import numpy as np
import polars as pl

from spcli.arrays import Codes, Ints, Texts
from spcli.days import Days

DAWN = date(1, 1, 1)  # stands for an empty `valid_from`
DUSK = date(9999, 12, 31)  # stands for an empty `removed`


class DatedRows:
    def __init__(self, codes: Codes, days: Days) -> None:
        self._codes = codes
        self._keys = _keys(codes, days)

    def latest(self, codes: Codes, day: date | Days) -> Ints:
        """The last row of each security dated on or before the day, or -1."""
        if not len(self._keys):
            return np.full(len(codes), -1)
        rows = np.searchsorted(self._keys, _keys(codes, day), side="right") - 1
        return np.where((rows >= 0) & (self._codes[rows] == codes), rows, -1)

    def earliest(self, codes: Codes) -> Ints:
        return np.searchsorted(self._codes, codes)


def _keys(codes: Codes, days: date | Days) -> Ints:
    return (codes << 32) + np.asarray(days, dtype="datetime64[D]").astype(np.int64)


def texts(column: pl.Series) -> Texts:
    if column.null_count() == len(column):
        return np.zeros(len(column), dtype=np.str_)
    return np.array(column.fill_null("").to_list(), dtype=np.str_)

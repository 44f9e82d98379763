"""Digests of rows that add up, so that neither their order nor their file matters.

They tell honest changes apart, and are no defence against forgery. They are stored, so they use
no library's hash, which may change with its version.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from hashlib import blake2b

import numpy as np
import polars as pl
from numpy.typing import NDArray

from spcli.arrays import Floats
from spcli.days import Days

Digests = NDArray[np.uint64]

_BLOCK_CELLS = 1 << 15  # small enough to stay in the processor's cache


def text_digests(texts: Iterable[str]) -> Digests:
    joined = b"".join(blake2b(text.encode(), digest_size=8).digest() for text in texts)
    return np.frombuffer(joined, dtype="<u8")


def row_digests(frame: pl.DataFrame) -> Digests:
    """An empty cell adds nothing, so an absent column equals an empty one."""
    total = np.zeros(len(frame), dtype=np.uint64)
    for column, salt in zip(frame.get_columns(), text_digests(frame.columns), strict=True):
        if column.null_count() == len(column):
            continue
        if column.dtype == pl.String:
            distinct = column.drop_nulls().unique()
            position = column.cast(pl.Enum(distinct)).to_physical().fill_null(0).to_numpy()
            bits = text_digests(distinct.to_list())[position]
        else:
            bits = column.to_physical().cast(pl.Float64).to_numpy().view(np.uint64)
        total += _mixed(bits ^ salt) * column.is_not_null().to_numpy()
    return _mixed(total)


@dataclass(frozen=True)
class PanelDigest:
    """A column of the prices, summed along each of its two axes."""

    days: Days
    by_day: Digests
    by_security: Digests

    @classmethod
    def of(cls, table: Floats, origin: np.datetime64, ids: pl.Series) -> "PanelDigest":
        days = origin + np.arange(len(table))
        day_keys, security_keys = _mixed(days.view(np.uint64)) | 1, text_digests(ids.to_list()) | 1
        by_day, by_security = np.empty_like(day_keys), np.zeros_like(security_keys)
        step = max(_BLOCK_CELLS // len(ids), 1)
        for start in range(0, len(table), step):
            rows = slice(start, start + step)
            bits = np.fmax(table[rows], 0.0).view(np.uint64)  # NaN counts as zero
            bits ^= bits >> 32
            by_day[rows] = bits @ security_keys
            by_security += day_keys[rows] @ bits
        return cls(days, by_day * day_keys, by_security * security_keys)


def _mixed(values: Digests) -> Digests:
    """The finaliser of SplitMix64."""
    values = (values ^ (values >> 30)) * np.uint64(0xBF58476D1CE4E5B9)
    values = (values ^ (values >> 27)) * np.uint64(0x94D049BB133111EB)
    values ^= values >> 31
    return values

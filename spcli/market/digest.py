"""Digests of rows that add up, so that neither their order nor their file matters.

They tell honest changes apart, and are no defence against forgery. They are stored, so they use
no library's hash, which may change with its version.
"""

from collections.abc import Collection, Iterable
from dataclasses import dataclass, replace
from functools import cache
from hashlib import blake2b

import numpy as np
import polars as pl
from numpy.typing import NDArray

from spcli.arrays import Bools, Floats, Ints
from spcli.days import Days

Digests = NDArray[np.uint64]

_BLOCK_CELLS = 1 << 15  # small enough to stay in the processor's cache


@dataclass(frozen=True)
class Digest:
    """A table's rows up to some day, summed by day and by key (a security, a currency)."""

    days: Days
    by_day: Digests
    keys: pl.Series
    by_key: Digests

    def of_keys(self, keys: Collection[str]) -> "Digest":
        """The sums by day stay those of every key."""
        wanted = keys if isinstance(keys, pl.Series) else pl.Series(list(keys), dtype=pl.String)
        return replace(self, by_key=self.by_key * self.keys.is_in(wanted.implode()).to_numpy())


class RowDigests:
    def __init__(self, frame: pl.DataFrame, key: str, dated_by: str | None) -> None:
        """A row without a date has always been there."""
        self._digests = _row_digests(frame)
        self._keys, self._positions = _distinct(frame[key])
        days = frame[dated_by].to_numpy() if dated_by else np.full(len(frame), None, "<M8[D]")
        self._days: Days = days
        self.through = cache(self._through)

    def _through(self, day: np.datetime64) -> Digest:
        by_key = np.zeros(len(self._keys), dtype=np.uint64)
        np.add.at(by_key, self._positions, self._digests * ~(self._days > day))
        dated = self._days <= day
        first = self._days[dated].min() if dated.any() else day
        days = np.arange(first, day + 1)
        by_day = np.zeros(len(days), dtype=np.uint64)
        np.add.at(by_day, (self._days[dated] - first).astype(np.intp), self._digests[dated])
        return Digest(days, by_day, self._keys, by_key)


def text_digests(texts: Iterable[str]) -> Digests:
    joined = b"".join(blake2b(text.encode(), digest_size=8).digest() for text in texts)
    return np.frombuffer(joined, dtype="<u8")


def panel_sums(
    values: Floats, known: Bools | None, days: Days, ids: Digests
) -> tuple[Digests, Digests]:
    """By day and by security, of a table with a row for each day and a column for each id."""
    day_salts, id_salts = _mixed(days.view(np.uint64)) | 1, ids | 1
    by_day, by_security = np.empty_like(day_salts), np.zeros_like(id_salts)
    step = max(_BLOCK_CELLS // len(ids), 1)
    for rows in (slice(start, start + step) for start in range(0, len(days), step)):
        raw = values[rows].view(np.uint64)
        bits = raw >> 32
        bits ^= raw
        bits += 1  # or a volume of zero would count as none
        bits *= ~np.isnan(values[rows]) if known is None else known[rows]
        by_day[rows] = np.einsum("ij,j->i", bits, id_salts)
        by_security += np.einsum("ij,i->j", bits, day_salts[rows])
    return by_day * day_salts, by_security * id_salts


def _row_digests(frame: pl.DataFrame) -> Digests:
    """An empty cell adds nothing, so an absent column equals an empty one."""
    total = np.zeros(len(frame), dtype=np.uint64)
    for column, salt in zip(frame.get_columns(), text_digests(frame.columns), strict=True):
        if column.null_count() == len(column):
            continue
        if column.dtype == pl.String:
            distinct, positions = _distinct(column.fill_null(""))
            bits = text_digests(distinct.to_list())[positions]
        else:
            bits = column.to_physical().to_numpy().astype(np.float64).view(np.uint64)
        mixed = _mixed(bits ^ salt)
        total += mixed * column.is_not_null().to_numpy() if column.null_count() else mixed
    return _mixed(total)


def _distinct(column: pl.Series) -> tuple[pl.Series, Ints]:
    distinct = column.unique().sort()
    return distinct, column.cast(pl.Enum(distinct)).to_physical().to_numpy().astype(np.intp)


def _mixed(values: Digests) -> Digests:
    """The finaliser of SplitMix64."""
    values = (values ^ (values >> 30)) * np.uint64(0xBF58476D1CE4E5B9)
    values = (values ^ (values >> 27)) * np.uint64(0x94D049BB133111EB)
    values ^= values >> 31
    return values

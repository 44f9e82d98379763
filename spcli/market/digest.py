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
        wanted = set(keys.to_list() if isinstance(keys, pl.Series) else keys)
        ours = np.array([key in wanted for key in self.keys.to_list()], dtype=np.bool_)
        return replace(self, by_key=self.by_key * ours)


class RowDigests:
    def __init__(self, frame: pl.DataFrame, key: str, dated_by: str | None) -> None:
        """A row without a date has always been there."""
        self._keys, self._positions = _distinct(frame[key])
        self._digests = _row_digests(frame.drop(key), self._key_bits(key))
        self._by_key = self._summed(slice(None))
        dated = frame[dated_by].is_not_null().to_numpy() if dated_by else np.zeros(len(frame), bool)
        self._days = np.full(len(frame), np.iinfo(np.int32).min, dtype=np.int32)
        if dated_by:
            self._days[dated] = frame[dated_by].drop_nulls().to_physical().to_numpy()
        self._first = int(self._days[dated].min()) if dated.any() else 0
        self._by_day = np.zeros(
            int(self._days.max(initial=self._first)) - self._first + 1, np.uint64
        )
        np.add.at(self._by_day, self._days[dated] - self._first, self._digests[dated])
        self.through = cache(self._through)

    def _through(self, day: np.datetime64) -> Digest:
        last = int(day.astype(np.int64))
        by_day = self._by_day[: max(last - self._first + 1, 0)]
        days = np.arange(self._first, self._first + len(by_day)).astype("datetime64[D]")
        by_key = self._by_key - self._summed(np.flatnonzero(self._days > last))
        return Digest(days, by_day, self._keys, by_key)

    def _key_bits(self, key: str) -> Digests:
        return _mixed(text_digests(self._keys.to_list()) ^ text_digests([key]))[self._positions]

    def _summed(self, rows: Ints | slice) -> Digests:
        by_key = np.zeros(len(self._keys), dtype=np.uint64)
        np.add.at(by_key, self._positions[rows], self._digests[rows])
        return by_key


def text_digests(texts: Iterable[str]) -> Digests:
    joined = b"".join(blake2b(text.encode(), digest_size=8).digest() for text in texts)
    return np.frombuffer(joined, dtype="<u8")


def panel_sums(
    values: Floats, known: Bools | None, days: Days, ids: Digests
) -> tuple[Digests, Digests]:
    """By day and by security, of a table with a row for each day and a column for each id."""
    day_salts, id_salts = _mixed(days.view(np.uint64)) | 1, ids | 1
    by_day, by_security = np.zeros_like(day_salts), np.zeros_like(id_salts)
    filled = np.arange(len(days)) if known is None else np.flatnonzero(known.any(axis=1))
    step = max(_BLOCK_CELLS // len(ids), 1)
    for rows in (filled[start : start + step] for start in range(0, len(filled), step)):
        block = values[rows]
        raw = block.view(np.uint64)
        bits = raw >> 32
        bits ^= raw
        bits += 1  # or a volume of zero would count as none
        bits *= ~np.isnan(block) if known is None else known[rows]
        by_day[rows] = np.einsum("ij,j->i", bits, id_salts)
        by_security += np.einsum("ij,i->j", bits, day_salts[rows])
    return by_day * day_salts, by_security * id_salts


def _row_digests(frame: pl.DataFrame, total: Digests) -> Digests:
    """An empty cell adds nothing, so an absent column equals an empty one."""
    for column, salt in zip(frame.get_columns(), text_digests(frame.columns), strict=True):
        if column.null_count() == len(column):
            continue
        if column.dtype == pl.String:
            distinct, positions = _distinct(column.fill_null(""))
            mixed = _mixed(text_digests(distinct.to_list()) ^ salt)[positions]
        else:
            mixed = _mixed(
                column.to_physical().to_numpy().astype(np.float64).view(np.uint64) ^ salt
            )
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

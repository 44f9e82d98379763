"""Sets as sorted arrays. numpy's own routines cost ten times as much on a few hundred codes."""

from collections.abc import Sequence
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from spcli.arrays import Bools, Codes, Ints

_Array = TypeVar("_Array", bound=NDArray[Any])


def among(codes: Codes, others: Codes | Sequence[int]) -> Bools:
    """Whether each code is one of the others. Neither need be sorted."""
    if not len(codes) or not len(others):
        return np.zeros(len(codes), dtype=np.bool_)
    wanted = np.asarray(others)
    # The last place stays false, for the -1 of an unknown security.
    marked = np.zeros(max(codes.max(), wanted.max()) + 2, dtype=np.bool_)
    marked[wanted] = True
    return marked[codes]


def distinct(values: _Array) -> _Array:
    ordered = np.sort(values)
    first = np.ones(len(ordered), dtype=np.bool_)
    first[1:] = ordered[1:] != ordered[:-1]
    return ordered[first]  # type: ignore[return-value]


def union(*parts: Codes) -> Codes:
    return distinct(np.concatenate([np.array([], dtype=np.intp), *parts]))


def without(codes: Codes, others: Codes) -> Codes:
    return distinct(codes[~among(codes, others)])


def grouped(values: _Array) -> tuple[_Array, Ints]:
    """The distinct values, and the place of each value among them."""
    if len(values) and (values == values[0]).all():
        return values[:1], np.zeros(len(values), dtype=np.intp)  # type: ignore[return-value]
    found = distinct(values)
    return found, found.searchsorted(values)

"""Array types, and the few operations that numpy lacks."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.intp]
Bools = NDArray[np.bool_]
Texts = NDArray[np.str_]  # an unknown value is ""
Codes = Ints  # securities, numbered in the order of their ids


def fill_gaps(values: Floats) -> Floats:
    """Each NaN takes the latest number above it or, at the top, the first below."""
    return fill_forward(fill_forward(values)[::-1])[::-1]


def fill_forward(values: Floats) -> Floats:
    """Each NaN takes the latest number above it. Leading NaNs stay."""
    rows = np.arange(len(values)).reshape(-1, *[1] * (values.ndim - 1))
    latest = np.maximum.accumulate(np.where(np.isnan(values), 0, rows), axis=0)
    return np.take_along_axis(values, latest, axis=0)


def group_totals(values: Floats, labels: Texts) -> Floats:
    """For each element, the total of the elements that share its label."""
    _, group = np.unique(labels, return_inverse=True)
    return np.bincount(group, weights=values).astype(np.float64)[group]


def ranks(scores: Floats, among: Bools) -> Ints:
    """1 for the lowest score, ties to the earlier element, and 0 outside `among`."""
    inside = np.flatnonzero(among)
    result = np.zeros(len(scores), dtype=np.intp)
    result[inside[np.argsort(scores[inside], kind="stable")]] = np.arange(1, len(inside) + 1)
    return result


def ratio(above: Floats | Ints, below: Floats | Ints | float) -> Floats:
    """above / below, NaN where that is undefined."""
    shape = np.broadcast_shapes(np.shape(above), np.shape(below))
    return np.divide(above, below, out=np.full(shape, np.nan), where=np.not_equal(below, 0))

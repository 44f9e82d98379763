"""A currency hedge through one month.

Arrays have a row for each day, from the one on which the forwards were sold, and a column for each
currency. Rates are in the hedged currency for one unit of the column's.
"""

from datetime import date

import numpy as np

from spcli.arrays import Floats, ratio
from spcli.days import Days


def interpolated(days: Days, expiry: date, spot: Floats, forward: Floats) -> Floats:
    """The forward rate for `expiry`, the month's last business day: (D - d) / D of the way out."""
    left = np.minimum((np.datetime64(expiry) - days).astype(np.float64) / expiry.day, 1.0)
    return spot + left[:, None] * (forward - spot)


def monthly_gains(marks: Floats, weights: Floats, spot: Floats) -> Floats:
    """Per unit hedged, of forwards that were sized once, on these weights and spot rates."""
    return _across(weights, (marks[0] - marks[1:]) / spot)


def daily_gains(marks: Floats, weights: Floats, spot: Floats, unhedged: Floats) -> Floats:
    """Of forwards that are sized at each close to what the index then holds in each currency."""
    size = np.nan_to_num(ratio(unhedged[:-1], unhedged[0]))
    return (size * _across(weights[:-1], (marks[:-1] - marks[1:]) / spot[:-1])).cumsum()


def hedged_levels(level: float, unhedged: Floats, gains: Floats) -> Floats:
    """For the days after the first. A level that reaches zero stays there."""
    levels = level * (np.nan_to_num(ratio(unhedged[1:], unhedged[0])) + gains)
    return np.where(np.logical_or.accumulate(levels <= 0), 0.0, levels)


def _across(weights: Floats, gains: Floats) -> Floats:
    """Summed in order, so a currency that is not held changes no bit, and needs no rate."""
    return np.where(weights > 0, weights * gains, 0.0).cumsum(axis=1)[:, -1]

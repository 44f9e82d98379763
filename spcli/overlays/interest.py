"""Interest on cash, by calendar days."""

import numpy as np

from spcli.arrays import Floats
from spcli.days import Days


def year_fractions(days: Days, days_a_year: float) -> Floats:
    """From each day to the next."""
    return np.diff(days).astype(np.float64) / days_a_year


def accrued(days: Days, percent: Floats, days_a_year: float) -> Floats:
    """What cash earns from each day to the next, at the rate of the earlier."""
    return percent[:-1] / 100 * year_fractions(days, days_a_year)


def look_like_fractions(percent: Floats) -> bool:
    """Rates have been near zero for years on end, but are then quoted to three places at most."""
    highest = np.abs(percent).max(initial=0)
    finely_quoted = (np.abs(percent - percent.round(3)) > 1e-9).any()
    return bool(0 < highest < (0.25 if finely_quoted else 0.1))

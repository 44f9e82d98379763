"""Factor scores: ratios made comparable, averaged and mapped onto positive numbers."""

from collections.abc import Mapping

import numpy as np

from spcli.arrays import Bools, Floats, ratio
from spcli.config.selection import Score

_LOWER_IS_BETTER = ("leverage", "accruals")


def average_z(ratios: Mapping[str, Floats], among: Bools, rule: Score) -> Floats:
    """The clipped mean of the z-scores that a stock has. NaN if it has none."""
    signed = (-v if name in _LOWER_IS_BETTER else v for name, v in ratios.items())
    table = np.array([z_scores(np.where(among, v, np.nan), rule.winsorise) for v in signed])
    mean = ratio(np.nansum(table, axis=0), (~np.isnan(table)).sum(axis=0))
    return np.clip(mean, -rule.clip, rule.clip)


def z_scores(values: Floats, winsorise: float) -> Floats:
    """Minus infinity takes the worst z-score of the others, and plays no part in theirs."""
    finite = np.isfinite(values)
    z = np.full(len(values), np.nan)
    if finite.any():
        sample = np.clip(values[finite], *np.quantile(values[finite], [winsorise, 1 - winsorise]))
        varies = sample.min() < sample.max()
        z[finite] = (sample - sample.mean()) / sample.std(ddof=1) if varies else 0.0
    z[values == -np.inf] = z[finite].min() if finite.any() else 0.0
    return z


def score(z: Floats) -> Floats:
    return np.where(z > 0, 1 + z, 1 / (1 + np.abs(z)))

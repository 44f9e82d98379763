"""Factor scores: ratios made comparable, averaged and mapped onto positive numbers."""

from collections.abc import Mapping

import numpy as np

from spcli.arrays import Bools, Floats, ratio
from spcli.config.selection import Score

_LOWER_IS_BETTER = ("leverage", "accruals")


def average_z(ratios: Mapping[str, Floats], among: Bools, rule: Score) -> Floats:
    """The clipped mean of the z-scores that a stock has. NaN if it has none."""
    signed = (-v if name in _LOWER_IS_BETTER else v for name, v in ratios.items())
    table = np.array([z_scores(v, among, rule.winsorise) for v in signed])
    mean = ratio(np.nansum(table, axis=0), (~np.isnan(table)).sum(axis=0))
    return np.clip(mean, -rule.clip, rule.clip)


def z_scores(values: Floats, among: Bools, winsorise: float) -> Floats:
    """On the scale of the stocks `among`. Minus infinity takes their worst, and sets no scale."""
    peers = among & np.isfinite(values)
    z = np.where(np.isnan(values), np.nan, 0.0)
    if peers.any():
        kept = np.clip(values, *np.quantile(values[peers], [winsorise, 1 - winsorise]))
        sample = kept[peers]
        if sample.min() < sample.max():
            z = (kept - sample.mean()) / sample.std(ddof=1)
    return z


def score(z: Floats) -> Floats:
    return np.where(z > 0, 1 + z, 1 / (1 + np.abs(z)))

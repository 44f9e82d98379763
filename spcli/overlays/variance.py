"""Running averages of squared returns, and of their products."""

from functools import lru_cache
from itertools import accumulate

import numpy as np

from spcli.arrays import Floats


def log_returns(levels: Floats) -> Floats:
    return np.log(levels[1:] / levels[:-1])


def seed(terms: Floats, decay: float) -> float:
    """Their average, each weighted by decay^age."""
    weights = decay ** np.arange(len(terms) - 1, -1, -1)
    return float((weights * terms).sum() / weights.sum())


def smoothed(start: float, terms: Floats, decay: float) -> Floats:
    """`start`, and the exponentially weighted average after each term."""
    return _smoothed(start, terms.tobytes(), decay).copy()


def window_means(terms: Floats, count: int) -> Floats:
    """Of each run of so many terms, summed apart so that no rounding carries from day to day."""
    runs = len(terms) - count + 1
    return sum((terms[i : i + runs] for i in range(count)), np.zeros(runs)) / count


@lru_cache(maxsize=6)  # the variants of a Managed Risk family ask for the same six
def _smoothed(start: float, terms: bytes, decay: float) -> Floats:
    news = ((1 - decay) * np.frombuffer(terms)).tolist()
    return np.array(list(accumulate(news, lambda old, new: decay * old + new, initial=start)))

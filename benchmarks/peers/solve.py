"""One minimum variance problem, solved by `spidx` or by `cvxpy`, as the argument says.

Prints the variance reached, and the median seconds of a solve without any import.
"""

import os
import sys
import time
from pathlib import Path

os.environ["OPENBLAS_NUM_THREADS"] = "1"  # as the command has it

import numpy as np

STOCKS, RETURNS, CAP, GROUP_CAP, SQUARES = 400, 500, 0.035, 0.20, 1 / 80

random = np.random.default_rng(1)
sectors, countries = random.integers(11, size=STOCKS), random.integers(10, size=STOCKS)
groups = np.vstack([np.eye(11)[sectors].T, np.eye(10)[countries].T])
returns = random.normal(0, 0.008, (RETURNS, 1)) * random.uniform(0.5, 1.5, STOCKS)
returns += random.normal(0, 0.006, (RETURNS, len(groups))) @ groups
returns += random.normal(0, 1, (RETURNS, STOCKS)) * random.uniform(0.008, 0.03, STOCKS)
covariance = np.cov(returns * 100, rowvar=False)


def by_spidx() -> np.ndarray:
    from spcli.weighting.programme import Polytope
    from spcli.weighting.variance import minimum_variance

    rows, caps = np.vstack([np.ones(STOCKS), groups]), np.append(1, [GROUP_CAP] * len(groups))
    polytope = Polytope(np.zeros(STOCKS), np.full(STOCKS, CAP), rows, caps)
    return minimum_variance(covariance, polytope, SQUARES).weights


def by_cvxpy() -> np.ndarray:
    import cvxpy as cp

    w = cp.Variable(STOCKS)
    limits = [cp.sum(w) == 1, w >= 0, w <= CAP, groups @ w <= GROUP_CAP]
    variance = cp.Minimize(cp.quad_form(w, cp.psd_wrap(covariance)))
    cp.Problem(variance, [*limits, cp.sum_squares(w) <= SQUARES]).solve(cp.CLARABEL)
    return w.value


sys.path.insert(0, str(Path(__file__).parents[2]))
solve, seconds = {"spidx": by_spidx, "cvxpy": by_cvxpy}[sys.argv[1]], []
for _ in range(6):
    start = time.perf_counter()
    weights = solve()
    seconds.append(time.perf_counter() - start)
print(weights @ covariance @ weights, np.median(seconds[1:]))

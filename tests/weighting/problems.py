"""Random problems, and cvxpy as a second opinion that builds its own constraints."""

from dataclasses import dataclass

import cvxpy as cp
import numpy as np
from scipy.optimize import linprog

from spcli.config.validation import validated
from spcli.config.weighting import Weight
from spcli.weighting.limits import Limits

ACCURATE = {"solver": "CLARABEL", "tol_gap_abs": 1e-12, "tol_gap_rel": 1e-12, "tol_feas": 1e-12}


def limits_of(size, labels=None, bases=None, **rule):
    labels = {name: np.array(list(each)) for name, each in (labels or {}).items()}
    return Limits(validated(Weight, {"by": "equal"} | rule), size, labels, bases or {})


@dataclass
class Caps:
    labels: dict
    stock: float
    sector: float
    country: float
    floor: float = 0.0

    @classmethod
    def random(cls, random, size, tight=False, floor=0.0):
        labels = {
            "sector": random.choice(list("abcdef"), size, p=random.dirichlet([3] * 6)),
            "country": random.choice(list("VWXYZ"), size, p=random.dirichlet([3] * 5)),
        }
        groups = random.uniform(*((0.12, 0.22) if tight else (0.35, 0.6)), 2).round(2)
        return cls(labels, round(random.uniform(2.5, 6) / size, 3), *groups.tolist(), floor)

    @property
    def size(self):
        return len(self.labels["sector"])

    def limits(self, **more):
        groups = {"sector": self.sector, "country": self.country}
        rule = {"cap": self.stock, "floor": self.floor, "group_caps": groups}
        return limits_of(self.size, self.labels, **rule, **more)

    def constraints(self, w):
        groups = [
            (labels == np.unique(labels)[:, None]) @ w <= getattr(self, name)
            for name, labels in self.labels.items()
        ]
        return [cp.sum(w) == 1, w >= self.floor, w <= self.stock, *groups]

    def minimise(self, objective, more=lambda w: []):
        """The weights, or None if there are none."""
        w = cp.Variable(self.size)
        cp.Problem(cp.Minimize(objective(w)), [*self.constraints(w), *more(w)]).solve(**ACCURATE)
        return w.value

    def most_invested(self):
        members = [labels == np.unique(labels)[:, None] for labels in self.labels.values()]
        caps = np.repeat([getattr(self, name) for name in self.labels], list(map(len, members)))
        return -linprog(-np.ones(self.size), np.vstack(members), caps, bounds=(0, self.stock)).fun

    def breach(self, weights):
        return max(np.max(each.violation()) for each in self.constraints(cp.Constant(weights)))


def covariance(random, size, indefinite=False):
    """Of daily returns, from a market factor and three others."""
    loadings = random.normal([1, 0, 0, 0], 0.4, (size, 4)) * 0.01
    matrix = loadings @ loadings.T + np.diag(random.uniform(0.005, 0.03, size) ** 2)
    if indefinite:  # as a lead-lag term between countries makes it
        spread = random.choice([-1.0, 1.0], size) * 0.01
        matrix -= random.uniform(0.3, 1) * np.outer(spread, spread)
    return matrix

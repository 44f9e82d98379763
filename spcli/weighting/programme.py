"""A quadratic programme over portfolios, and the proof that an answer solves it."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from spcli.arrays import Bools, Floats

TOLERANCE = 1e-9  # ten times tighter than what is promised of a published answer


@dataclass(frozen=True)
class Polytope:
    """lower <= w <= upper and rows @ w <= caps. Row 0 is the budget, sum(w) = 1, an equality."""

    lower: Floats
    upper: Floats
    rows: Floats
    caps: Floats

    def with_row(self, row: Floats, cap: float) -> "Polytope":
        return replace(self, rows=np.vstack([self.rows, row]), caps=np.append(self.caps, cap))

    def violation(self, w: Floats) -> float:
        excess = self.rows @ w - self.caps
        return float(
            max(abs(excess[0]), excess.max(), (self.lower - w).max(), (w - self.upper).max())
        )

    def furthest(self, direction: Floats) -> Floats | None:
        """The vertex that lies furthest in a direction, or None if the polytope is empty."""
        from scipy.optimize import linprog

        found = linprog(
            -direction,
            A_ub=self.rows,
            b_ub=self.caps,
            A_eq=self.rows[:1],
            b_eq=self.caps[:1],
            bounds=np.column_stack([self.lower, self.upper]),
            options={"primal_feasibility_tolerance": 1e-10},
        )
        return found.x if found.status == 0 else None


@dataclass(frozen=True)
class ActiveSet:
    at_lower: Bools
    at_upper: Bools
    rows: Bools

    @property
    def free(self) -> Bools:
        return ~(self.at_lower | self.at_upper)


class Solution(NamedTuple):
    weights: Floats
    multipliers: Floats  # of the rows
    active: ActiveSet


@dataclass(frozen=True)
class Programme:
    """Minimise w'Qw / 2 - linear'w over a polytope. A diagonal Q is given as a vector."""

    quadratic: Floats
    linear: Floats
    polytope: Polytope

    def gradient(self, w: Floats, multipliers: Floats) -> Floats:
        """Of the Lagrangian, leaving out the bounds."""
        curvature = self.quadratic * w if self.quadratic.ndim == 1 else self.quadratic @ w
        return curvature - self.linear + multipliers @ self.polytope.rows

    def kkt_error(self, solution: Solution) -> float:
        """The worst breach of the optimality conditions. It does not trust the active set."""
        w, y, limits = solution.weights, solution.multipliers, self.polytope
        if not (np.isfinite(w).all() and np.isfinite(y).all()):
            return np.inf
        gradient = self.gradient(w, y)
        could_fall, could_rise = w > limits.lower + TOLERANCE, w < limits.upper - TOLERANCE
        slack = limits.rows @ w < limits.caps - TOLERANCE
        return max(
            limits.violation(w),
            gradient[could_fall].max(initial=0.0),
            -gradient[could_rise].min(initial=0.0),
            -y[1:].min(initial=0.0),
            np.abs(y[slack]).max(initial=0.0),
        )

    def is_solved_by(self, solution: Solution | None) -> bool:
        return solution is not None and self.kkt_error(solution) <= TOLERANCE

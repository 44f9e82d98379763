"""Minimum variance on the sphere sum(w^2) = target, for a covariance that may be indefinite.

On the sphere, adding `ridge` times the identity to the covariance adds only a constant. So:

1. Among the ridges that make the problem convex, find the one whose optimum lies on the sphere.
   That answer is the global optimum.
2. If even the least such ridge leaves the optimum inside the sphere, keep outside the sphere's
   tangent plane at the last answer, and repeat. That answer is a local optimum.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from spcli.arrays import Floats
from spcli.errors import ConfigError, InfeasibleError, VerificationError
from spcli.weighting.programme import ActiveSet, Polytope, Programme, Solution
from spcli.weighting.solvers import by_osqp, by_pivoting, kkt_step, solve, stationary_point

ON_SPHERE = 1e-12
_STRICTLY_CONVEX = 1e-8  # the least eigenvalue of a shifted covariance
_MOST_ROUNDS = 200
_MOST_TANGENTS = 5000


class Optimum(NamedTuple):
    weights: Floats
    is_global: bool


def minimum_variance(covariance: Floats, polytope: Polytope, target: float | None) -> Optimum:
    """The polytope must have a point strictly inside the sphere."""
    # Tolerances are absolute, so a typical variance is made 1.
    problem = _Problem(covariance / (np.median(np.abs(covariance.diagonal())) or 1.0), polytope)
    lowest = float(np.linalg.eigvalsh(problem.covariance)[0])
    if target is None:
        if lowest < -_STRICTLY_CONVEX:
            raise ConfigError("The covariance is indefinite, so 'diversification' must be set")
        return Optimum(solve(problem.ridged(max(_STRICTLY_CONVEX - lowest, 0.0))).weights, True)
    least_ridge = _STRICTLY_CONVEX - lowest
    solution = _ridge_search(problem, target, least_ridge)
    if abs(_squares(solution) - target) <= ON_SPHERE:
        return Optimum(solution.weights, True)
    return Optimum(_best_local(problem, target, least_ridge, solution), False)


@dataclass(frozen=True)
class _Problem:
    covariance: Floats
    polytope: Polytope

    def ridged(self, ridge: float) -> Programme:
        quadratic = self.covariance.copy()
        quadratic[np.diag_indices_from(quadratic)] += ridge
        return Programme(quadratic, np.zeros(len(quadratic)), self.polytope)

    def variance(self, weights: Floats) -> float:
        return float(weights @ self.covariance @ weights)


def _squares(solution: Solution) -> float:
    return float(solution.weights @ solution.weights)


def _newton_step(programme: Programme, solution: Solution, target: float) -> float:
    """The change of ridge that would reach the sphere if the active set held. NaN if none would."""
    active, squares = solution.active, _squares(solution)
    free = solution.weights[active.free]
    step = kkt_step(programme, active, -free, np.zeros(active.rows.sum()))
    slope = float(2 * free @ step[0]) if step else 0.0
    # 1 / sum(w^2), the effective number of stocks, is nearly linear in the ridge.
    return (target - squares) * squares / (target * slope) if slope else np.nan


def _ridge_search(problem: _Problem, target: float, least: float) -> Solution:
    """sum(w^2) falls as the ridge rises. Newton's method, kept inside a bracket."""
    low, high, ridge = least, np.inf, max(least, 0.0) + 0.5
    active, tried_least = None, False
    for _ in range(_MOST_ROUNDS):
        programme = problem.ridged(ridge)
        solution = solve(programme, active)
        active, excess = solution.active, _squares(solution) - target
        if abs(excess) <= ON_SPHERE or (excess < 0 and ridge == least):
            return solution
        tried_least |= ridge == least
        low, high = (ridge, high) if excess > 0 else (low, ridge)
        ridge += _newton_step(programme, solution, target)
        if not low < ridge < high:
            if low == least and not tried_least and excess < 0:
                ridge = least
            else:
                ridge = (low + high) / 2 if high < np.inf else low + 4 * max(abs(low), 1.0)
        if high - low <= 1e-15 * max(abs(low), 1.0):
            # A nearly flat direction: the optimum jumps across the sphere. Tangents finish it.
            return solve(problem.ridged(high), active)
    raise VerificationError("The minimum variance search did not settle: nothing is published")


def _best_local(problem: _Problem, target: float, ridge: float, inside: Solution) -> Floats:
    """From the convex answer, and from either side of it along the flattest direction."""
    flattest = np.linalg.eigh(problem.covariance)[1][:, 0] * np.sqrt(target) / 2
    starts = (inside.weights, inside.weights + flattest, inside.weights - flattest)
    found = [_by_tangents(problem, target, ridge, start, inside.active) for start in starts]
    answers = [weights for weights in found if weights is not None]
    if not answers:
        raise InfeasibleError(
            f"The caps keep the portfolio more diversified than sum(w^2) = 1/{1 / target:g}. "
            "Raise them, or 'diversification'."
        )
    # The first start wins a tie, so rounding cannot pick between copies of one answer.
    lowest = min(map(problem.variance, answers))
    return next(w for w in answers if problem.variance(w) <= lowest + 1e-12)


def _by_tangents(
    problem: _Problem, target: float, ridge: float, point: Floats, near: ActiveSet
) -> Floats | None:
    convex, radius = problem.ridged(ridge), np.sqrt(target)
    active = replace(near, rows=np.append(near.rows, True))
    for _ in range(_MOST_TANGENTS):
        normal = point / np.linalg.norm(point)
        programme = replace(convex, polytope=problem.polytope.with_row(-normal, -radius))
        solution = by_pivoting(programme, active)
        if solution is None:
            vertex = problem.polytope.furthest(normal)
            if vertex is not None and normal @ vertex < radius:
                # The plane misses the polytope: turn it towards the vertex, which lies further out.
                if np.allclose(vertex, point, rtol=0, atol=1e-12):
                    return None
                point = vertex
                continue
            if (solution := by_osqp(programme)) is None:
                break
        settled = np.array_equal(solution.active.free, active.free)
        point, active = solution.weights, solution.active
        if settled and (weights := _polished(problem, target, ridge, solution)) is not None:
            return weights
    raise VerificationError("The minimum variance search did not settle: nothing is published")


def _polished(problem: _Problem, target: float, ridge: float, tangent: Solution) -> Floats | None:
    """Tangents converge slowly at the end, so Newton's method finishes. Verified, or None."""
    # At the optimum the tangent's multiplier amounts to a cut in the ridge.
    ridge -= tangent.multipliers[-1] / np.sqrt(target)
    active = replace(tangent.active, rows=tangent.active.rows[:-1])
    solution: Solution | None = Solution(tangent.weights, tangent.multipliers[:-1], active)
    bound = problem.variance(tangent.weights) + 1e-9 + abs(ridge) * abs(_squares(tangent) - target)
    for attempt in range(8):
        programme = problem.ridged(ridge)
        if attempt:
            solution = stationary_point(programme, active)
        if solution is None:
            return None
        if abs(_squares(solution) - target) <= ON_SPHERE and programme.is_solved_by(solution):
            weights = np.clip(solution.weights, problem.polytope.lower, problem.polytope.upper)
            return weights if problem.variance(weights) <= bound else None
        if attempt:
            ridge += np.nan_to_num(_newton_step(programme, solution, target))
    return None

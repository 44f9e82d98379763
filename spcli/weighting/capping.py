"""All limits at once: the weights nearest to the uncapped ones, by sum((w - u)^2 / u)."""

import numpy as np

from spcli.arrays import Floats
from spcli.weighting.limits import Limits
from spcli.weighting.programme import TOLERANCE, Programme
from spcli.weighting.solvers import by_pivoting, solve


def capped(uncapped: Floats, limits: Limits) -> Floats:
    """The limits must be feasible."""
    if limits.polytope.violation(uncapped) <= 1e-14:
        return uncapped
    return solve(Programme(1 / uncapped, np.ones(limits.size), limits.polytope)).weights


def flattest(limits: Limits) -> Floats | None:
    """The portfolio with the lowest sum(w^2), or None if the limits allow none."""
    polytope = limits.polytope
    programme = Programme(np.full(limits.size, float(limits.size)), np.ones(limits.size), polytope)
    if _plainly_infeasible(limits):
        return None
    if solution := by_pivoting(programme):
        return solution.weights
    return None if polytope.furthest(programme.linear) is None else solve(programme).weights


def feasible(limits: Limits) -> bool:
    equal = np.full(limits.size, 1 / limits.size)
    return limits.polytope.violation(equal) <= 0 or flattest(limits) is not None


def _plainly_infeasible(limits: Limits) -> bool:
    """Sums settle most cases, and spare importing a linear solver."""
    polytope = limits.polytope
    room = [polytope.upper.sum()]
    for name in limits.names:
        groups = [group for group in limits.group_caps if group.limit == name]
        lost = sum(max(float(polytope.upper @ each.members) - each.cap, 0.0) for each in groups)
        room.append(room[0] - lost)
    floors_too_high = (polytope.rows @ polytope.lower > polytope.caps + TOLERANCE).any()
    return bool(min(room) < 1 - TOLERANCE / 10 or floors_too_high)

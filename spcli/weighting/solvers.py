"""Two ways to solve a convex programme: a fast one that may fail, and a safe one behind it."""

import numpy as np

from spcli.arrays import Floats
from spcli.errors import VerificationError
from spcli.weighting.programme import TOLERANCE, ActiveSet, Programme, Solution

_SLACK = 1e-12  # breaches smaller than this are rounding
_REGULARISATION = 1e-14  # keeps the system solvable when active limits repeat each other
_MOST_PIVOTS = 300
_PATIENCE = 8


def solve(programme: Programme, start: ActiveSet | None = None) -> Solution:
    """A verified optimum of a feasible, strictly convex programme."""
    solution = by_pivoting(programme, start) or by_osqp(programme)
    if solution is None:
        raise VerificationError("No solver's weights passed the checks, so none are published")
    return solution


def by_pivoting(programme: Programme, start: ActiveSet | None = None) -> Solution | None:
    """Block principal pivoting (Júdice and Pires): guess the active set, and mend every breach.

    Where that stops making progress it mends one breach at a time, which cannot cycle.
    """
    limits, size = programme.polytope, len(programme.linear)
    nowhere = np.zeros(size, dtype=np.bool_)
    active = start or ActiveSet(nowhere, nowhere, np.arange(len(limits.caps)) == 0)
    fewest, patience = np.inf, _PATIENCE
    for _ in range(_MOST_PIVOTS):
        solution = stationary_point(programme, active)
        if solution is None:
            return None
        w, y = solution.weights, solution.multipliers
        gradient = programme.gradient(w, y)
        wrong = np.concatenate(
            [
                np.where(active.at_lower, gradient < -_SLACK, w < limits.lower - _SLACK),
                np.where(active.at_upper, gradient > _SLACK, w > limits.upper + _SLACK),
                np.where(active.rows, y < -_SLACK, limits.rows @ w > limits.caps + _SLACK),
            ]
        )
        wrong[2 * size] = False  # the budget always binds
        if not wrong.any():
            clipped = Solution(np.clip(w, limits.lower, limits.upper), y, active)
            return clipped if programme.is_solved_by(clipped) else None
        patience = _PATIENCE if wrong.sum() < fewest else patience - 1
        fewest = min(fewest, wrong.sum())
        if patience < 0:
            wrong[: np.flatnonzero(wrong)[-1]] = False
        flags = np.concatenate([active.at_lower, active.at_upper, active.rows]) ^ wrong
        active = ActiveSet(*np.split(flags, [size, 2 * size]))
    return None


def by_osqp(programme: Programme) -> Solution | None:
    """OSQP calls poor answers solved, so each is polished and verified, ever tighter."""
    import osqp
    from scipy import sparse

    limits, quadratic = programme.polytope, programme.quadratic
    count, size = limits.rows.shape
    solver = osqp.OSQP()
    solver.setup(
        sparse.csc_matrix(np.diag(quadratic) if quadratic.ndim == 1 else np.triu(quadratic)),
        -programme.linear,
        sparse.csc_matrix(np.vstack([limits.rows, np.eye(size)])),
        np.concatenate([limits.caps[:1], np.full(count - 1, -np.inf), limits.lower]),
        np.concatenate([limits.caps, limits.upper]),
        verbose=False,
        max_iter=100_000,
        adaptive_rho_interval=50,  # by default it follows the clock
    )
    for accuracy in (1e-7, 1e-10, 1e-12):
        solver.update_settings(eps_abs=accuracy, eps_rel=accuracy)
        found = solver.solve(raise_error=False)
        if "infeasible" in found.info.status or not np.isfinite(found.x).all():
            return None
        y, bounds = np.split(found.y, [count])
        binding = (y > TOLERANCE) | (np.arange(count) == 0)
        active = ActiveSet(bounds < -TOLERANCE, bounds > TOLERANCE, binding)
        for answer in (stationary_point(programme, active), Solution(found.x, y, active)):
            if answer and programme.is_solved_by(answer):
                weights = np.clip(answer.weights, limits.lower, limits.upper)
                return Solution(weights, answer.multipliers, active)
    return None


def stationary_point(programme: Programme, active: ActiveSet) -> Solution | None:
    """The optimum with the active limits held as equalities and the others ignored."""
    limits, free = programme.polytope, active.free
    w = np.where(active.at_lower, limits.lower, np.where(active.at_upper, limits.upper, 0.0))
    y = np.zeros(len(limits.caps))
    shortfall = (limits.caps - limits.rows @ w)[active.rows]
    step = kkt_step(programme, active, -programme.gradient(w, y)[free], shortfall)
    if step is None:
        return None
    w[free], y[active.rows] = step
    return Solution(w, y, active)


def kkt_step(
    programme: Programme, active: ActiveSet, force: Floats, shortfall: Floats
) -> tuple[Floats, Floats] | None:
    """Solves Q x + A'y = force and A x = shortfall, in the free weights and the active rows."""
    free = np.flatnonzero(active.free)
    rows = programme.polytope.rows[active.rows].take(free, axis=1)
    softening = _REGULARISATION * np.eye(len(rows))
    try:
        if programme.quadratic.ndim == 1:
            inverse = 1 / programme.quadratic[free]
            scaled = rows * inverse
            y = np.linalg.solve(scaled @ rows.T + softening, scaled @ force - shortfall)
            return inverse * (force - y @ rows), np.asarray(y, dtype=np.float64)
        system = np.empty((len(free) + len(rows),) * 2)
        system[: len(free), : len(free)] = programme.quadratic.take(free, 0).take(free, 1)
        system[len(free) :, : len(free)], system[: len(free), len(free) :] = rows, rows.T
        system[len(free) :, len(free) :] = -softening
        both = np.linalg.solve(system, np.concatenate([force, shortfall]))
    except np.linalg.LinAlgError:
        return None
    return both[: len(free)], both[len(free) :]

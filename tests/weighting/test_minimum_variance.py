from dataclasses import replace

import cvxpy as cp
import numpy as np
import pytest

from spcli.config.weighting import MinimumVariance
from spcli.errors import ConfigError, InfeasibleError, VerificationError
from spcli.weighting import optimised, solvers, variance
from spcli.weighting.optimised import optimise
from spcli.weighting.programme import Programme, Solution
from spcli.weighting.variance import Optimum, minimum_variance
from tests.weighting.problems import Caps, covariance, limits_of

SIZE = 40
TOGETHER = {"together": ["sector", "country"]}
pytestmark = pytest.mark.filterwarnings("ignore:Solution may be inaccurate")


def rule(effective, cut_off=0.0):
    unused = {"returns": 500, "lead_lag_weight": 0, "country_series": ()}
    return MinimumVariance(diversification=effective, cut_off=cut_off, **unused)


def problem(seed, indefinite=False, tight=False):
    random = np.random.default_rng(seed)
    return covariance(random, SIZE, indefinite), Caps.random(random, SIZE, tight)


def convex_optimum(matrix, caps, more):
    """On the sphere, shifting the eigenvalues to zero or above changes nothing."""
    shifted = 1e4 * (matrix - np.linalg.eigvalsh(matrix)[0] * np.eye(len(matrix)))
    return caps.minimise(lambda w: cp.quad_form(w, cp.psd_wrap(shifted)), more)


def in_ball(matrix, caps, effective):
    return convex_optimum(matrix, caps, lambda w: [cp.sum_squares(w) <= 1 / effective])


def assert_as_good(ours, theirs, matrix):
    """An interior-point answer is exact in its variance, and only near in its weights."""
    assert ours @ matrix @ ours == pytest.approx(theirs @ matrix @ theirs, rel=1e-7)
    assert ours == pytest.approx(theirs, abs=1e-5)


@pytest.mark.parametrize("unit", [1e-8, 1, 1e8])
def test_uncorrelated_stocks_under_a_cap_in_any_unit(unit):
    found = optimise(np.diag([1e-4, 4e-4, 9e-4]) * unit, limits_of(3, cap=0.5), rule(None))
    assert found.weights == pytest.approx([0.5, 4.5 / 13, 2 / 13], abs=1e-12)


@pytest.mark.parametrize("indefinite", [False, True])
@pytest.mark.parametrize("seed", range(8))
def test_where_the_target_binds_the_answer_is_cvxpys(seed, indefinite):
    matrix, caps = problem(seed, indefinite)
    assert (np.linalg.eigvalsh(matrix)[0] < 0) == indefinite
    found = minimum_variance(matrix, caps.limits().polytope, 1 / 30)
    assert found.is_global
    assert_as_good(found.weights, in_ball(matrix, caps, 30), matrix)
    assert max(caps.breach(found.weights), abs(found.weights @ found.weights - 1 / 30)) < 1e-10


@pytest.mark.parametrize("seed", range(8))
def test_a_target_that_does_not_bind_as_an_inequality_is_met_at_a_local_optimum(seed):
    matrix, caps = problem(seed, indefinite=True)
    caps = replace(caps, stock=0.3)
    inside = in_ball(matrix, caps, 7)
    assert inside @ inside < 1 / 7 - 1e-3
    found = minimum_variance(matrix, caps.limits().polytope, 1 / 7)
    weights = found.weights
    assert not found.is_global
    assert max(caps.breach(weights), abs(weights @ weights - 1 / 7)) < 1e-10
    # Nothing beyond the sphere's tangent plane there is better.
    beyond = convex_optimum(matrix, caps, lambda w: [weights @ w >= 1 / 7])
    assert weights == pytest.approx(beyond, abs=1e-6)


@pytest.mark.parametrize("seed", range(6))
def test_caps_relax_together_by_the_fewest_points(seed):
    matrix, caps = problem(seed, indefinite=True, tight=True)
    caps = replace(caps, sector=0.14, country=0.16)
    found = optimise(matrix, caps.limits(relax=TOGETHER), rule(28))
    points = found.limits.steps["sector"]
    assert found.limits.steps == {"sector": points, "country": points}

    def eased(by):
        return replace(caps, sector=0.14 + by / 100, country=0.16 + by / 100)

    flattest = eased(points - 1).minimise(cp.sum_squares)
    assert flattest is None or flattest @ flattest > 1 / 28
    assert_as_good(found.first_pass, in_ball(matrix, eased(points), 28), matrix)


@pytest.mark.parametrize("seed", range(4))
def test_small_weights_are_cut_off_and_the_rest_solved_again_above_the_cut(seed):
    matrix, caps = problem(seed)
    found = optimise(matrix, caps.limits(), rule(28, cut_off=0.01))
    held = in_ball(matrix, caps, 28) >= 0.01
    assert held.sum() < SIZE
    assert (found.held == held).all()
    rest = replace(caps, labels={k: v[held] for k, v in caps.labels.items()}, floor=0.01)
    matrix = matrix[held][:, held]
    assert_as_good(found.weights, in_ball(matrix, rest, 28), matrix)


def test_as_many_stocks_as_the_target_are_weighted_equally():
    matrix, _ = problem(0)
    assert optimise(matrix, limits_of(SIZE), rule(SIZE)).weights == pytest.approx(1 / SIZE)
    with pytest.raises(InfeasibleError, match=r"Only 40 stocks pass .* needs at least 41"):
        optimise(matrix, limits_of(SIZE), rule(SIZE + 1))


def test_an_indefinite_covariance_needs_a_target():
    with pytest.raises(ConfigError, match="indefinite"):
        optimise(problem(0, indefinite=True)[0], limits_of(SIZE), rule(None))


@pytest.mark.parametrize(("effective", "stock"), [(30, 0.1), (7, 0.3)], ids=["global", "local"])
def test_osqp_finds_the_same_answer_when_pivoting_fails(effective, stock, monkeypatch):
    matrix, caps = problem(0, indefinite=True)
    polytope = replace(caps, stock=stock).limits().polytope
    fast = minimum_variance(matrix, polytope, 1 / effective)
    monkeypatch.setattr(solvers, "_MOST_PIVOTS", 0)
    safe = minimum_variance(matrix, polytope, 1 / effective)
    assert safe.weights == pytest.approx(fast.weights, abs=1e-8)


def test_the_optimality_check_refuses_an_answer_that_is_only_feasible():
    matrix, caps = problem(0)
    programme = Programme(matrix * 1e4, np.zeros(SIZE), caps.limits().polytope)
    best = solvers.solve(programme)
    other = caps.minimise(cp.sum_squares)
    nearly = Solution(best.weights + 1e-6 * (other - best.weights), best.multipliers, best.active)
    assert programme.polytope.violation(nearly.weights) < 1e-12
    assert (programme.is_solved_by(best), programme.is_solved_by(nearly)) == (True, False)


def test_no_answer_comes_out_when_every_solver_fails_the_check(monkeypatch):
    matrix, caps = problem(0)
    monkeypatch.setattr(Programme, "kkt_error", lambda *_: 1e-6)
    with pytest.raises(VerificationError):
        variance.minimum_variance(matrix, caps.limits().polytope, 1 / 30)


@pytest.mark.parametrize(
    ("weights", "cause"),
    [([0.5 + 1e-7, 0.3 - 1e-7, 0.2], "miss a limit"), ([0.4, 0.3, 0.3], "diversification target")],
)
def test_an_answer_that_misses_a_constraint_is_refused(weights, cause, monkeypatch):
    monkeypatch.setattr(optimised, "minimum_variance", lambda *_: Optimum(np.array(weights), True))
    with pytest.raises(VerificationError, match=cause):
        optimise(np.eye(3), limits_of(3, cap=0.5), rule(1 / 0.38))

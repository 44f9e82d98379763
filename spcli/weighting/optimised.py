"""The minimum variance scheme: relax the caps until they fit, solve, cut off, and solve again."""

from typing import NamedTuple

import numpy as np

from spcli.arrays import Bools, Floats
from spcli.config.weighting import MinimumVariance
from spcli.errors import InfeasibleError, VerificationError
from spcli.weighting.capping import flattest
from spcli.weighting.limits import PROMISED, Limits
from spcli.weighting.relaxation import relaxed
from spcli.weighting.variance import Optimum, minimum_variance

_TOUCHING = 1e-11


class Optimised(NamedTuple):
    """`weights` and `limits` are those of the `held` stocks."""

    held: Bools
    weights: Floats
    first_pass: Floats
    limits: Limits
    is_global: bool


def optimise(covariance: Floats, limits: Limits, rule: MinimumVariance) -> Optimised:
    if rule.diversification and limits.size < rule.diversification:
        raise InfeasibleError(
            f"Only {limits.size} stocks pass the filters, but sum(w^2) = "
            f"1/{rule.diversification:g} needs at least {rule.diversification:g}. "
            "Widen the universe, or lower 'diversification'."
        )
    first, limits = _one_pass(covariance, limits, rule)
    held = first.weights >= max(rule.cut_off, PROMISED)
    second, limits = _one_pass(
        covariance[np.ix_(held, held)], limits.among(held, rule.cut_off), rule
    )
    return Optimised(
        held, second.weights, first.weights, limits, first.is_global and second.is_global
    )


def _one_pass(covariance: Floats, limits: Limits, rule: MinimumVariance) -> tuple[Optimum, Limits]:
    target = 1 / rule.diversification if rule.diversification else None

    def reaches_target(limits: Limits) -> bool:
        weights = flattest(limits)
        return weights is not None and float(weights @ weights) <= (target or 1.0) + _TOUCHING

    goal = f"target sum(w^2) = 1/{rule.diversification:g}" if target else ""
    limits = relaxed(limits, reaches_target, goal)
    flat = flattest(limits)
    assert flat is not None
    if target and flat @ flat >= target - _TOUCHING:
        optimum = Optimum(flat, True)  # the only portfolio on the sphere
    else:
        optimum = minimum_variance(covariance, limits.polytope, target)
    limits.verify(optimum.weights)
    if target and not abs(optimum.weights @ optimum.weights - target) <= PROMISED:
        raise VerificationError("The weights miss the diversification target: none are published")
    return optimum, limits

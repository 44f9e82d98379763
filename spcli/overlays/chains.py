"""Derived series whose level is a chain of daily returns.

An array of returns has one entry fewer than the days: each runs from one day to the next.
"""

import numpy as np

from spcli.arrays import Bools, Floats, ratio
from spcli.config.overlays import Formula, RiskControl
from spcli.days import Days
from spcli.overlays.interest import year_fractions
from spcli.overlays.variance import seed, smoothed, window_means


def growth_of(levels: Floats) -> Floats:
    """Each level over the one before. An underlying that has reached zero stands still."""
    return np.nan_to_num(ratio(levels[1:], levels[:-1]), nan=1.0)


def fixed_exposure(formula: Formula) -> float:
    return -formula.inverse if formula.inverse else formula.leverage or 1.0


def risk_exposures(rule: RiskControl, underlying: Floats) -> Floats:
    """The exposure that each close sets for the next day. NaN until there are enough returns."""
    growth = growth_of(underlying)
    squares = np.log(np.where(growth > 0, growth, 1.0)) ** 2 * rule.days_a_year
    count = len(underlying) - rule.returns_needed + rule.lag - 1
    if rule.windows:
        variances = [window_means(squares, window)[-count:] for window in rule.windows]
    else:
        first, rest = squares[: rule.seed_returns], squares[rule.seed_returns :]
        variances = [smoothed(seed(first, decay), rest, decay) for decay in rule.decays]
    # fmin passes over the NaN of a volatility of zero.
    wanted = np.fmin(
        rule.max_leverage, ratio(np.full(count, rule.target), np.sqrt(np.maximum(*variances)))
    )
    return np.append(np.full(rule.returns_needed, np.nan), wanted)[: len(underlying)]


def left_to_drift(exposures: Floats, untraded: Bools, growth: Floats, cash: Floats) -> Floats:
    """At a close without a rebalance, the exposure is what the day's moves have made of it."""
    drifted = exposures.copy()
    for day in np.flatnonzero(untraded[1:]):
        held = drifted[day] * growth[day]
        whole = held + (1 - drifted[day]) * (1 + cash[day])
        drifted[day + 1] = held / whole if whole > 0 else 0.0
    return drifted


def chained(
    formula: Formula, level: float, days: Days, growth: Floats, exposures: Floats, cash: Floats
) -> Floats:
    """The level of each day, the first being given. One that reaches zero stays there."""
    returns = exposures[:-1] * (growth - 1) + (1 - exposures[:-1]) * cash
    points = np.zeros(len(returns))
    if formula.excess_return:
        returns = returns - cash
    if charge := formula.decrement:
        years = year_fractions(days, charge.days_a_year)
        returns, points = returns - (charge.fee or 0) * years, (charge.points or 0) * years
    levels = [level]
    for gain, deducted in zip(returns.tolist(), points.tolist(), strict=True):
        levels.append(max(0.0, levels[-1] * (1 + gain) - deducted))
    return np.array(levels)

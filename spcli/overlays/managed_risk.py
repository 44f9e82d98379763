"""Managed Risk, close by close.

1. Update the short and the long variances of equity and bonds, and their covariances.
2. For each horizon, solve for the equity weight that meets the target volatility. Take the lower.
3. Earn the day's return on the weights that were set `lag` closes ago.
4. Cut the equity weight by the delta of a put on the index's own moving average, and cap it.

A row holds all that the next one needs, so a history goes on from its last rows alone.
"""

from math import erfc, log, sqrt

import numpy as np
import polars as pl

from spcli.arrays import Floats, ratio
from spcli.config.index import ManagedRiskIndex
from spcli.overlays.interest import accrued
from spcli.overlays.variance import log_returns, seed, smoothed

HORIZONS = ("short", "long")
MOMENTS = ("equity_variance", "bond_variance", "covariance")


def first_row(rules: ManagedRiskIndex, inputs: pl.DataFrame) -> pl.DataFrame:
    """`inputs` has `date`, `equity_level` and `bond_level`, for the days of the seed."""
    moments = {
        name: np.array([seed(terms, decay)]) for name, terms, decay in _products(rules, inputs)
    }
    targets, level = _targets(rules, moments), rules.base.value
    overlay = _Overlay(rules)
    delta = overlay.delta(level, level)
    weight = overlay.weight(float(targets["target_weight"][0]), delta)
    inputs = inputs.tail(1).with_columns(previous_rate=pl.lit(None, pl.Float64))
    return _rows(rules, inputs, [(level, weight, level, delta)], targets | moments)


def later_rows(
    rules: ManagedRiskIndex, past: pl.DataFrame, inputs: pl.DataFrame, rates: Floats
) -> pl.DataFrame:
    """`inputs` and `rates` begin on the last day of `past`, and have a row for each new day."""
    last = past.row(-1, named=True)
    moments = {
        name: smoothed(last[name], terms, decay)[1:]
        for name, terms, decay in _products(rules, inputs)
    }
    targets = _targets(rules, moments)
    days, equity, bond = (inputs[c].to_numpy() for c in ("date", "equity_level", "bond_level"))
    daily = zip(
        (equity[1:] / equity[:-1] - 1).tolist(),
        (bond[1:] / bond[:-1] - 1).tolist(),
        accrued(days, rates, rules.rate.days_a_year).tolist(),
        targets["target_weight"].tolist(),
        strict=True,
    )
    # The first day's weight also serves for the closes before it.
    weights = [past["equity_weight"][max(len(past) - age, 0)] for age in range(rules.lag, 0, -1)]
    level, average, bonds = last["level"], last["moving_average"], rules.bond_weight
    memory = 1 - 1 / (rules.variance.days_a_year * rules.put.average_years)
    overlay, closes = _Overlay(rules), []
    for day, (on_equity, on_bonds, on_cash, target) in enumerate(daily):
        held = weights[day]
        growth = 1 + held * on_equity + bonds * on_bonds + (1 - held - bonds) * on_cash
        level = level * growth if growth > 0 else 0.0
        average = memory * average + (1 - memory) * level
        delta = overlay.delta(level, average)
        weights.append(overlay.weight(target, delta))
        closes.append((level, weights[-1], average, delta))
    inputs = inputs.slice(1).with_columns(previous_rate=rates[:-1])
    return _rows(rules, inputs, closes, targets | moments)


class _Overlay:
    """The put, by Black and Scholes with no interest or dividends, and the cap."""

    def __init__(self, rules: ManagedRiskIndex) -> None:
        self._strike, self._cap = rules.put.strike, rules.max_leverage - rules.bond_weight
        self._deviation = rules.target_volatility * sqrt(rules.put.maturity_years)

    def delta(self, level: float, average: float) -> float:
        if level == 0:
            return -1.0
        d1 = log(level / (self._strike * average)) / self._deviation + self._deviation / 2
        return -erfc(d1 / sqrt(2)) / 2

    def weight(self, target: float, delta: float) -> float:
        wanted = target + delta * target
        return wanted if wanted < self._cap else self._cap


def _products(rules: ManagedRiskIndex, inputs: pl.DataFrame) -> list[tuple[str, Floats, float]]:
    """Each moment's name, its daily terms at an annual rate, and its decay."""
    equity, bond = (log_returns(inputs[name].to_numpy()) for name in ("equity_level", "bond_level"))
    products = dict(zip(MOMENTS, (equity * equity, bond * bond, equity * bond), strict=True))
    return [
        (f"{moment}_{horizon}", terms * rules.variance.days_a_year, decay)
        for horizon, decay in zip(HORIZONS, rules.variance.decays, strict=True)
        for moment, terms in products.items()
    ]


def _targets(rules: ManagedRiskIndex, moments: dict[str, Floats]) -> dict[str, Floats]:
    """The larger root of a w^2 + 2 b w + c, or zero where it is negative or there is none."""
    roots = {}
    for horizon in HORIZONS:
        a, of_bonds, joint = (moments[f"{moment}_{horizon}"] for moment in MOMENTS)
        b = rules.bond_weight * joint
        c = rules.bond_weight**2 * of_bonds - rules.target_volatility**2
        square = b * b - a * c
        root = ratio(np.sqrt(np.where(square >= 0, square, np.nan)) - b, a)
        roots[f"target_weight_{horizon}"] = np.where(root > 0, root, 0.0)
    return {"target_weight": np.minimum(*roots.values())} | roots


def _rows(
    rules: ManagedRiskIndex,
    inputs: pl.DataFrame,
    closes: list[tuple[float, float, float, float]],
    terms: dict[str, Floats],
) -> pl.DataFrame:
    level, weight, average, delta = (np.array(column) for column in zip(*closes, strict=True))
    own = {
        "equity_weight": weight,
        "bond_weight": np.full(len(weight), rules.bond_weight),
        "cash_weight": 1 - rules.bond_weight - weight,
        "level": level,
        "moving_average": average,
        "put_delta": delta,
    }
    return pl.DataFrame({"date": inputs["date"]} | own | terms | inputs.drop("date").to_dict())

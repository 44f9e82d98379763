"""A selection's weights: the scheme's own, then under the limits."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from spcli.arrays import Codes, Floats
from spcli.config.screens import ValueTraded
from spcli.errors import DataError
from spcli.market.view import MarketView
from spcli.measures.liquidity import value_traded
from spcli.measures.scores import score
from spcli.measures.size import market_caps
from spcli.notices import some_of
from spcli.selection.select import Selection
from spcli.weighting.capping import capped, feasible
from spcli.weighting.limits import Limits
from spcli.weighting.relaxation import gives_up, relaxations, relaxed


@dataclass(frozen=True)
class Weights:
    """Of the stocks that are held."""

    codes: Codes
    weights: Floats
    uncapped: Floats  # for minimum variance: before the cut-off and the second pass
    binding: list[str]
    details: dict[str, Any] = field(default_factory=dict)  # for the manifest


def weigh(selection: Selection, at_prices: MarketView) -> Weights:
    """Plain FMC weights are taken `at_prices`. All else is as of the reference date."""
    pool, codes = selection.pool, selection.codes
    rule, original = pool.rules.weight, limits_of(selection)
    details: dict[str, Any] = {}
    if variance := rule.minimum_variance:
        from spcli.measures.covariance import adjusted_covariance
        from spcli.weighting.optimised import optimise

        days = pool.business_days.ending(pool.view.day, variance.returns + 1)
        covariance = adjusted_covariance(
            pool.view, codes, pool.codes, days, variance, pool.currency
        )
        _require(selection, np.isfinite(covariance.diagonal()), "price history")
        found = optimise(covariance, original, variance)
        codes, uncapped = codes[found.held], found.first_pass[found.held]
        weights, limits = found.weights, found.limits
        daily = weights @ covariance[np.ix_(found.held, found.held)] @ weights
        details = {"proven_global": found.is_global, "daily_variance": float(daily)}
    else:
        uncapped = uncapped_weights(selection, at_prices)
        limits = relaxed(original, feasible)
        weights = capped(uncapped, limits)
    limits.verify(weights)
    details["relaxed"] = relaxations(original, limits)
    details["group_caps"] = {group.name: group.cap for group in limits.group_caps}
    for relaxation in details["relaxed"]:
        text = f"For {pool.review.effective} the cap of {relaxation['text']}"
        if gives_up(original, limits, relaxation["limit"]):
            held = f"{len(codes)} stock{'s are' if len(codes) > 1 else ' is'} held"
            pool.view.notices.warn(f"{text}, and {held}. 'spidx select' shows why others are out.")
        else:
            pool.view.notices.note(text)
    return Weights(codes, weights, uncapped, limits.binding(weights), details)


def uncapped_weights(selection: Selection, at_prices: MarketView) -> Floats:
    pool, chosen = selection.pool, selection.selected
    scheme = pool.rules.weight.by
    if scheme == "equal":
        values = np.ones(chosen.sum())
    elif scheme == "fmc":
        _, values = market_caps(at_prices, selection.codes, pool.currency, chosen[chosen])
    elif scheme.endswith("volatility"):
        values = pool.columns["volatility"][chosen] ** (1 if scheme == "volatility" else -1)
    else:
        z = pool.columns["z_score"][chosen]
        values = pool.columns["fmc"][chosen] * score(z if scheme == "fmc_times_score" else -z)
    measure = scheme.removeprefix("inverse_").replace("_", " ").replace("fmc", "FMC")
    _require(selection, values > 0, f"positive {measure}")
    return values / values.sum()


def limits_of(selection: Selection) -> Limits:
    pool, chosen = selection.pool, selection.selected
    rule, codes = pool.rules.weight, selection.codes
    labels = {name: pool.view.attribute(name, codes) for name in (*rule.groups, "company_id")}
    if "sector" in labels:
        _require(selection, labels["sector"] != "", "sector")

    def fmc_weights(of: str) -> Floats:
        among = {"eligible": pool.eligible | chosen, "selected": chosen}.get(of, pool.members)
        _require(selection, pool.fmc[chosen] >= 0, "market capitalisation")
        return pool.fmc[chosen] / np.nansum(pool.fmc[among])

    def mdvt(months: int, currency: str) -> Floats:
        measure = ValueTraded(measure="mdvt", months=months, currency=currency)
        return value_traded(pool.view, codes, measure, chosen[chosen])

    bases = {}
    if rule.cap_at_least_universe_weight:
        bases["cap"] = fmc_weights("universe")
    if rule.market_multiple:
        bases["market_multiple"] = fmc_weights(rule.market_multiple.of)
    if multiple := rule.liquidity_multiple:
        liquidity = mdvt(multiple.months, pool.currency)
        _require(selection, liquidity > 0, "MDVT")
        liquidity = np.minimum(liquidity, multiple.max_ratio * liquidity.min())
        bases["liquidity_multiple"] = liquidity / liquidity.sum()
    if rule.basket:
        bases["basket"] = mdvt(rule.basket.months, rule.basket.currency)
    return Limits(rule, len(codes), labels, bases)


def _require(selection: Selection, has: np.ndarray, what: str) -> None:
    """The rules select no such stock, but the committee or a user's own selection may."""
    if not has.all():
        view = selection.pool.view
        names = some_of(view.ids(selection.codes[~has]))
        raise DataError(
            f"{names} cannot be weighted as of {view.day}: no {what} is known. "
            "Supply the data, or leave the stock out."
        )

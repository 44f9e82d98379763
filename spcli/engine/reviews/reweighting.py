"""Reviews that keep the constituents: a country's reset, a recapping and a share update."""

import numpy as np

from spcli.arrays import Floats
from spcli.config.schedule import CountryReset
from spcli.levels.book import Holdings
from spcli.market.view import MarketView
from spcli.measures.size import share_values
from spcli.numbers import percent
from spcli.weighting.weigh import Weights


def values_of(holdings: Holdings, view: MarketView, currency: str) -> Floats:
    everyone = np.ones(len(holdings.codes), dtype=np.bool_)
    return holdings.shares * np.nan_to_num(share_values(view, holdings.codes, currency, everyone))


def as_weights(holdings: Holdings, view: MarketView, currency: str) -> Weights:
    values = values_of(holdings, view, currency)
    weights, uncapped = values / (values.sum() or 1.0), values / holdings.capping
    return Weights(holdings.codes, weights, uncapped / (uncapped.sum() or 1.0), [""] * len(values))


def country_weight(holdings: Holdings, view: MarketView, currency: str, country: str) -> float:
    inside = view.attribute("country", holdings.codes) == country
    return float(as_weights(holdings, view, currency).weights[inside].sum())


def reset_country(
    holdings: Holdings, view: MarketView, currency: str, rule: CountryReset, observed: float
) -> tuple[Holdings, Weights] | None:
    """The country goes to its target, and the rest share the difference pro rata."""
    before = as_weights(holdings, view, currency).weights
    inside = view.attribute("country", holdings.codes) == rule.country
    if inside.all() or not inside.any():
        view.notices.warn(
            f"{rule.country} cannot be reset on {view.day}: it is all or none of the index"
        )
        return None
    total = before[inside].sum()
    factors = np.where(inside, rule.to / total, (1 - rule.to) / (1 - total))
    label = f"country:{rule.country}"
    view.notices.note(
        f"{rule.country} weighed {percent(observed)}, and is reset to {percent(rule.to)} "
        f"at the prices of {view.day}"
    )
    binding = [label if is_inside else "" for is_inside in inside]
    details = {"observed_weight": observed, "group_caps": {label: rule.to}}
    reset = Holdings(holdings.codes, holdings.shares * factors, holdings.capping)
    return reset, Weights(holdings.codes, before * factors, before, binding, details)


def updated_shares(holdings: Holdings, view: MarketView) -> Holdings:
    """Float shares times the capping factor. Without a share count, the index shares stay."""
    shares = view.share_counts(holdings.codes).floating * holdings.capping
    updated = Holdings(
        holdings.codes, np.where(np.isnan(shares), holdings.shares, shares), holdings.capping
    )
    return updated.where(updated.shares > 0)

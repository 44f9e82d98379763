"""The covariance of stocks that close at different hours."""

import numpy as np

from spcli.arrays import Codes, Floats, Ints, ratio
from spcli.config.weighting import MinimumVariance
from spcli.days import Days
from spcli.market.view import MarketView
from spcli.measures.joint import converted_returns, joint_prices
from spcli.measures.size import market_caps
from spcli.sets import grouped


def adjusted_covariance(
    view: MarketView,
    codes: Codes,
    universe: Codes,
    days: Days,
    rule: MinimumVariance,
    currency: str,
) -> Floats:
    returns = converted_returns(view, codes, joint_prices(view, codes, days), currency)
    countries, home = grouped(view.attribute("country", codes))
    indices = [
        _country_returns(view, c, universe, days, rule, currency) for c in countries.tolist()
    ]
    return lead_lag_covariance(returns, np.column_stack(indices), home, rule.lead_lag_weight)


def lead_lag_covariance(stocks: Floats, countries: Floats, home: Ints, weight: float) -> Floats:
    """Each pair of stocks takes the lead-lag correlation of its countries. It may be indefinite."""
    covariance = _cross(stocks, stocks)
    lead_lag = _cross(countries[1:], countries[:-1])
    country_variance = _cross(countries, countries).diagonal()
    # A country index that never moves leads nothing.
    scale = np.sqrt(np.nan_to_num(ratio(covariance.diagonal(), country_variance[home])))
    lagged = (lead_lag + lead_lag.T)[np.ix_(home, home)]
    return (covariance + covariance.T) / 2 + weight * np.outer(scale, scale) * lagged


def _cross(left: Floats, right: Floats) -> Floats:
    return (left - left.mean(axis=0)).T @ (right - right.mean(axis=0)) / (len(left) - 1)


def _country_returns(
    view: MarketView, country: str, universe: Codes, days: Days, rule: MinimumVariance, to: str
) -> Floats:
    names = [pattern.replace("XX", country) for pattern in rule.country_series]
    for name in names:
        series = view.series(name)
        if series is not None and series.days[0] <= days[0]:
            series.require_levels()
            series.warn_of_gaps(days, view.notices)
            rates = view.rates(days).required(series.currency or "USD", to, days, name)
            levels = series.on(days) * rates
            return levels[1:] / levels[:-1] - 1
    view.notices.note(
        f"No series {' or '.join(names)} covers the window: "
        f"the {country} index is derived from the universe"
    )
    return _derived_returns(
        view, universe[view.attribute("country", universe) == country], days, to
    )


def _derived_returns(view: MarketView, members: Codes, days: Days, currency: str) -> Floats:
    """Those of the country's stocks, held throughout in the amounts that give today's FMC."""
    prices = joint_prices(view, members, days)
    growth = 1 + converted_returns(view, members, prices, currency)
    paths = np.vstack([np.ones(len(members)), growth.cumprod(axis=0)])
    _, fmc = market_caps(view, members, currency, np.ones(len(members), dtype=np.bool_))
    levels = np.nansum(paths / paths[-1] * fmc, axis=1)
    return np.nan_to_num(ratio(levels[1:], levels[:-1]) - 1)

from statistics import covariance, variance

import numpy as np
import pytest

from spcli.config.weighting import MinimumVariance
from spcli.days import as_days
from spcli.market.folder import DataFolder
from spcli.market.market import Market
from spcli.market.view import MarketView
from spcli.measures.covariance import adjusted_covariance, lead_lag_covariance
from spcli.measures.joint import converted_returns, joint_prices
from tests.toy import weekdays
from tests.toy_rules import REFERENCE, near, run

WEEK = weekdays("2024-03-25", REFERENCE)


def measured(toy, lead_lag_weight=0.0):
    toy.write()
    view = MarketView(Market(DataFolder(toy.data)), WEEK[-1])
    rule = MinimumVariance(
        returns=4, lead_lag_weight=lead_lag_weight, country_series=["ifci-XX", "bmi-XX"]
    )
    codes = np.arange(len(toy.rows["securities"]))
    found = adjusted_covariance(view, codes, codes, as_days(*WEEK), rule, "USD")
    return found, [notice.text for notice in view.notices]


def path(returns, days=WEEK):
    levels = 100 * np.cumprod([1, *(1 + r for r in returns)])
    return {"2024-01-01": 100.0} | dict(zip(days, levels.tolist(), strict=True))


def test_each_pair_takes_the_lead_and_the_lag_of_its_countries():
    rng = np.random.default_rng(1)
    stocks, countries, home = rng.normal(size=(9, 3)), rng.normal(size=(9, 2)), [0, 1, 1]
    found = lead_lag_covariance(stocks, countries, np.array(home), 2 / 3)
    for i, j in np.ndindex(3, 3):
        a, b = stocks[:, i].tolist(), stocks[:, j].tolist()
        k, m = countries[:, home[i]].tolist(), countries[:, home[j]].tolist()
        scale = (variance(a) * variance(b) / (variance(k) * variance(m))) ** 0.5
        lagged = covariance(k[1:], m[:-1]) + covariance(m[1:], k[:-1])
        assert found[i, j] == near(covariance(a, b) + 2 / 3 * scale * lagged)


def test_returns_are_total_and_gaps_are_filled_before_converting(toy):
    toy.rates("EUR", {"2024-01-01": 1.0, WEEK[2]: 0.8})
    closes = {"2024-01-01": 100.0, WEEK[1]: 110.0, WEEK[2]: None, WEEK[3]: 100.0}
    toy.stock("A", closes, currency="EUR")
    toy.action(WEEK[3], "A", "dividend", amount=21.0)
    assert measured(toy)[0][0, 0] == near(variance([0.1, 0.25, 0.1, 0]))


def test_after_a_change_of_quote_currency_the_new_rate_counts(toy):
    toy.rates("EUR", {"2024-01-01": 0.5, WEEK[3]: 0.4})
    toy.stock("A", {"2024-01-01": 100.0, WEEK[2]: 55.0})
    toy.add("securities", **toy.rows["securities"][0] | {"currency": "EUR"}, valid_from=WEEK[2])
    codes = np.arange(1)
    toy.write()
    view = MarketView(Market(DataFolder(toy.data)), WEEK[-1])
    returns = converted_returns(view, codes, joint_prices(view, codes, as_days(*WEEK)), "USD")
    assert returns[:, 0].tolist() == near([0, 0.1, 0.25, 0])


def test_a_vendors_total_return_replaces_the_actions(toy):
    toy.stock("A")
    levels = path([0.1, 0, -0.1, 0])
    for row in toy.rows["prices"]:
        row["total_return"] = levels.get(row["date"], 100.0)
    assert measured(toy)[0][0, 0] == near(variance([0.1, 0, -0.1, 0]))


@pytest.mark.parametrize("given", [("ifci-US", "bmi-US"), ("bmi-US",), ()])
def test_country_levels_come_from_the_first_source_there_is(toy, given):
    own = [0.01, 0.03, -0.02, 0.0]
    sources = {"ifci-US": [0.02, 0.01, -0.01, -0.03], "bmi-US": [0.01, -0.01, 0.02, 0.0]}
    toy.stock("A", path(own))
    for name in given:
        for each, level in path(sources[name]).items():
            toy.add("series", date=each, series_id=name, value=level)
    country = sources[given[0]] if given else own
    lagged = 2 * covariance(country[1:], country[:-1]) / variance(country)
    found, notices = measured(toy, 0.5)
    assert found[0, 0] == near(variance(own) * (1 + 0.5 * lagged))
    assert any("derived from the universe" in text for text in notices) == (not given)


def uncorrelated(toy, unit, **more):
    for i, signs in enumerate([(1, 1, -1, -1), (1, -1, 1, -1), (1, -1, -1, 1)], 1):
        toy.stock("ABC"[i - 1], path([unit * i * sign for sign in signs]))
    rule = {"returns": 4, "lead_lag_weight": 0, "country_series": "none"} | more
    return run(
        toy,
        "weight",
        screens={"price_history": {"max_missing": 0, "max_zero_returns": 0}},
        weight={"by": "minimum_variance", "minimum_variance": rule, "cap": 0.5},
    )


@pytest.mark.parametrize("unit", [1e-2, 1e-5])
def test_minimum_variance_of_uncorrelated_stocks_under_a_cap(toy, unit):
    expected = {"A": 0.5, "B": 0.5 * 9 / 13, "C": 0.5 * 4 / 13}
    assert uncorrelated(toy, unit).column("weight") == pytest.approx(expected, abs=1e-7)


def test_fewer_candidates_than_the_diversification_needs(toy):
    ran = uncorrelated(toy, 0.01, diversification=80)
    assert ran.status == 4 and "Only 3 stocks" in ran.stderr and "at least 80" in ran.stderr

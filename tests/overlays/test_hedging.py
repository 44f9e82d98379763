from datetime import date

import pytest

from spcli.config.catalog import Catalog
from tests.overlays import plain
from tests.overlays.plain import STOCKS, forwards, levels, near, ran, series, walk
from tests.toy import Toy, day

HEAD = "kind: derived\nname: Toy\nunderlying: {of: stocks, currency: EUR}\n"
# The ends of April and May, each with the day before, and a day in each of the next months.
DAYS = ["2024-04-30", "2024-05-10", "2024-05-30", "2024-05-31", "2024-06-07", "2024-06-10"]
LOCAL = [100.0, 104.0, 110.0, 108.0, 111.0, 107.0]
SPOT = [1.10, 1.08, 1.05, 1.06, 1.12, 1.11]  # dollars for a euro
FORWARD = [1.11, 1.10, 1.06, 1.08, 1.13, 1.13]
UNHEDGED = [local * spot for local, spot in zip(LOCAL, SPOT, strict=True)]
# May's last business day is the 31st, and June's the 28th.
MARK = [
    None,
    1.08 + 21 / 31 * 0.02,
    1.05 + 1 / 31 * 0.01,
    1.06,
    1.12 + 21 / 28 * 0.01,
    1.11 + 18 / 28 * 0.02,
]


def hedged(toy, rule, *arguments, head=HEAD):
    series(toy, "stocks", LOCAL, DAYS)
    for each, spot, forward in zip(DAYS, SPOT, FORWARD, strict=True):
        toy.add("fx", date=each, currency="EUR", per_usd=1 / spot, forward_1m=1 / forward)
    toy.config(f"{head}hedge: {rule}")
    ran(toy, "backtest", *arguments)
    return list(levels(toy).values())


@pytest.mark.parametrize(("since", "early"), [("2024-06-01", True), ("2024-07-01", False)])
def test_a_monthly_hedge_across_a_month_end(toy, since, early):
    may = [100 * (UNHEDGED[d] / 110 + (1.11 - MARK[d]) / 1.10) for d in (1, 2, 3)]
    size = may[1] / may[2] / 1.05 if early else 1 / 1.06
    june = [may[2] * (UNHEDGED[d] / UNHEDGED[3] + size * (1.08 - MARK[d])) for d in (4, 5)]
    rule = f"{{reset: monthly, sized_a_day_early_from: {since}}}"
    assert hedged(toy, rule) == near([100, *may, *june])


def test_a_daily_hedge_across_a_month_end(toy):
    gains = [(1.11 - MARK[1]), 1.04 * (MARK[1] - MARK[2]), 1.10 * (MARK[2] - MARK[3])]
    may = [100 * (UNHEDGED[d] / 110 + sum(gains[:d]) / 1.10) for d in (1, 2, 3)]
    gains = [(1.08 - MARK[4]), 111 / 108 * (MARK[4] - MARK[5])]
    june = [may[2] * (UNHEDGED[d] / UNHEDGED[3] + sum(gains[: d - 3]) / 1.06) for d in (4, 5)]
    assert hedged(toy, "daily") == near([100, *may, *june])


def test_a_launch_within_the_month_sells_forward_for_the_rest_of_it(toy):
    expected = 100 * (UNHEDGED[5] / UNHEDGED[4] + (MARK[4] - MARK[5]) / 1.12)
    assert hedged(toy, "monthly", "--from", DAYS[4]) == near([100, expected])


def test_a_calendar_moves_the_month_end(toy):
    toy.add("holidays", exchange="TOYX", date="2024-06-28")
    mark = 1.12 + 20 / 27 * 0.01
    expected = 100 * (UNHEDGED[4] / UNHEDGED[3] + (1.08 - mark) / 1.06)
    head = HEAD.replace("EUR", "EUR, calendar: TOYX")
    assert hedged(toy, "monthly", "--from", DAYS[3], head=head)[1] == near(expected)


def three_currencies(toy, reset="monthly", yen_premium=-0.004):
    """The dollar value of each stock by day, and the dollars for a unit of its currency."""
    per_usd = {"USD": [1.0] * len(toy.days)}
    for seed, (currency, start, premium) in enumerate(
        [("GBP", 0.8, 0.001), ("JPY", 150, yen_premium)]
    ):
        per_usd[currency] = walk(toy.days, 0.006, seed, start)
        forwards(toy, currency, per_usd[currency], premium)
    worth = {}
    for seed, (quote, currency, units) in enumerate(
        [("USD", "USD", 1), ("GBp", "GBP", 100), ("JPY", "JPY", 1)]
    ):
        closes = walk(toy.days, 0.02, 10 + seed, start=100 * units * per_usd[currency][0])
        toy.stock(f"S{seed}", closes, currency=quote)
        worth[currency] = [c / units / r for c, r in zip(closes, per_usd[currency], strict=True)]
    variant = f"{{hedge: {reset}, return_types: PR, base: {{date: 2024-01-31, value: 1000}}}}"
    toy.config(f"{STOCKS}derived: {{hedged: {variant}}}")
    return worth, {currency: [1 / r for r in rates] for currency, rates in per_usd.items()}


@pytest.mark.parametrize("reset", ["monthly", "daily"])
def test_each_currency_is_hedged_by_its_weight(toy, reset):
    worth, spot = three_currencies(toy, reset)
    ran(toy, "backtest")
    ours, total = levels(toy, "hedged"), [sum(each) for each in zip(*worth.values(), strict=True)]
    assert min(ours.items()) == (day("2024-01-31"), 1000)
    ref, sold, first, second = (
        toy.days.index(date(2024, *d)) for d in [(2, 28), (2, 29), (3, 1), (3, 4)]
    )
    gain = 0.0
    for currency, premium in (("GBP", 0.001), ("JPY", -0.004)):
        s, held = spot[currency], worth[currency]
        spread = 1 / (1 + premium) - 1
        marks = (
            s[sold] * (1 + spread),
            s[first] * (1 + spread * 28 / 29),
            s[second] * (1 + spread * 25 / 29),
        )
        if reset == "monthly":
            size = ours[toy.days[ref]] / ours[toy.days[sold]] * held[ref] / total[ref]
            gain += size * (marks[0] - marks[2]) / s[ref]
        else:
            gain += held[sold] / s[sold] * (marks[0] - marks[1]) / total[sold]
            gain += held[first] / s[first] * (marks[1] - marks[2]) / total[sold]
    expected = ours[toy.days[sold]] * (total[second] / total[sold] + gain)
    assert ours[toy.days[second]] == near(expected)


def test_without_forward_rates_the_series_is_left_out(toy):
    three_currencies(toy, yen_premium=None)
    said = ran(toy, "backtest").stderr
    assert "notice: The 'hedged' series in USD is left out" in said and "USD and JPY" in said
    assert set(toy.stored("levels")["variant"]) == {"standard"}


def test_it_starts_at_the_first_month_end_with_forward_rates(toy):
    three_currencies(toy, yen_premium=[0.001 if d >= day("2024-02-12") else None for d in toy.days])
    plain.assert_nights_equal_the_backtest(
        toy, "2024-01-19", ["2024-02-20", "2024-02-29", "2024-04-30"]
    )
    assert min(levels(toy, "hedged").items()) == (day("2024-02-29"), 1000)


def test_it_stops_where_forward_rates_do_and_catches_up_when_they_come(toy, tmp_path):
    three_currencies(toy, yen_premium=[0.001 if d <= day("2024-03-08") else None for d in toy.days])
    assert "series in USD stops on 2024-03-18" in ran(toy, "backtest").stderr
    before, whole = levels(toy, "hedged"), Toy(tmp_path / "whole")
    three_currencies(whole, yen_premium=0.001)
    toy.rows = whole.rows
    ran(toy, "level")
    assert before.items() < levels(toy, "hedged").items()
    assert max(levels(toy, "hedged")) == toy.days[-1]


def test_an_index_that_is_a_hedge_cannot_do_without_forward_rates(toy):
    series(toy, "stocks", 100.0)
    toy.rates("EUR", 0.9)
    toy.config(f"{HEAD}hedge: monthly")
    refused = toy.run("backtest")
    assert refused.status == 3 and "forward_1m" in refused.stderr


def test_the_shipped_hedges_and_holiday_rule():
    catalog = Catalog()
    rules = {name: catalog[name].rules for name in catalog.matching(["*low-vol*"])}
    hedges = {name: r.derived["hedged"] for name, r in rules.items() if r.derived}
    assert {n: (set(h.currencies), str(h.base.date), h.base.value) for n, h in hedges.items()} == {
        "sp500-low-vol": ({"CAD", "EUR"}, "2002-11-29", 1000),
        "eurozone-low-vol": ({"USD"}, "2002-11-29", 100),
        "epac-ex-korea-low-vol": ({"USD", "CAD"}, "2002-11-29", 100),
        "japan-500-low-vol": ({"USD"}, "1993-03-31", 100),
    }
    limits = {name: r.no_rebalance_if_closed for name, r in rules.items()}
    assert {name: limit for name, limit in limits.items() if limit} == {"pan-asia-low-vol": 0.15}

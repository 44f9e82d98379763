from math import log, sqrt

import numpy as np
import polars as pl
import pytest

from tests.overlays import plain
from tests.overlays.plain import STOCKS, levels, near, ran, series, walk
from tests.toy import Toy, day, files_of, spidx, zigzag

HEAD = "kind: derived\nname: Toy\nunderlying: stocks\n"
RISK = "risk_control: {target: 0.1}\nrate: cash\n"
FORMULAS = [
    "leverage: 2, rate: cash",
    "inverse: 1, rate: cash",
    "excess_return: true, rate: cash",
    "decrement: {fee: 0.05}",
    "decrement: {points: 5}",
    "risk_control: {target: 0.1}, rate: cash",
    "risk_control: {target: 0.1, windows: [5, 20]}, rate: cash",
    "hedge: monthly",
    "hedge: daily",
]


@pytest.fixture
def toy(tmp_path):
    toy = Toy(tmp_path, last="2024-06-28")
    toy.equity = walk(toy.days, 0.01, 1)
    series(toy, "stocks", toy.equity)
    series(toy, "cash", 3.6)  # a basis point a day
    return toy


def three_days(toy, formula, closes=(200.0, 220.0, 209.0)):
    """Up 10% to a Friday, and down 5% to Monday. Cash earns 0.0001, and then 3 x 0.0002."""
    days = ["2024-01-04", "2024-01-05", "2024-01-08"]
    series(toy, "stocks", closes, days)
    series(toy, "cash", [3.6, 7.2, 50.0], days)
    toy.config(HEAD + formula)
    ran(toy, "backtest")
    return list(levels(toy).values())


@pytest.mark.parametrize(
    ("formula", "friday", "monday"),
    [
        ("leverage: 3\nrate: cash", 0.3 - 0.0002, -0.15 - 0.0012),
        ("leverage: 3", 0.3, -0.15),
        ("inverse: 2\nrate: cash", -0.2 + 0.0003, 0.1 + 0.0018),
        ("excess_return: true\nrate: cash", 0.1 - 0.0001, -0.05 - 0.0006),
        ("decrement: {fee: 0.0365}", 0.1 - 0.0001, -0.05 - 0.0003),
        ("decrement: {fee: 0.036, days_a_year: 360}", 0.1 - 0.0001, -0.05 - 0.0003),
    ],
)
def test_a_day_and_a_weekend(toy, formula, friday, monday):
    expected = [100, 100 * (1 + friday), 100 * (1 + friday) * (1 + monday)]
    assert three_days(toy, formula) == near(expected)


def test_a_decrement_in_points(toy):
    assert three_days(toy, "decrement: {points: 36.5}") == near([100, 109.9, 109.9 * 0.95 - 0.3])


def test_a_level_that_reaches_zero_stays_there(toy):
    assert three_days(toy, "inverse: 2", (100.0, 160.0, 300.0)) == [100, 0, 0]


def test_risk_control_is_seeded_on_the_underlyings_first_returns(toy):
    toy.config(HEAD + RISK)
    ran(toy, "backtest", "--from", toy.days[80])
    exposures, expected = plain.risk_exposures(toy.equity), [100]
    for t in range(81, len(toy.days)):
        k, cash = exposures[t - 1], 0.0001 * (toy.days[t] - toy.days[t - 1]).days
        expected.append(
            expected[-1] * (k * toy.equity[t] / toy.equity[t - 1] + (1 - k) * (1 + cash))
        )
    assert list(levels(toy).values()) == near(expected)
    assert ran(toy, "weight").column("weight")["stocks"] == near(exposures[len(toy.days) - 1])


def test_risk_control_by_simple_windows(toy):
    toy.config(HEAD + "risk_control: {target: 0.1, windows: [2, 4]}\nrate: cash")
    ran(toy, "backtest")
    squares = [252 * log(b / a) ** 2 for a, b in zip(toy.equity, toy.equity[1:], strict=False)]
    volatilities = [
        sqrt(max(sum(squares[t - 2 : t]) / 2, sum(squares[t - 4 : t]) / 4))
        for t in range(4, len(toy.days) - 2)
    ]
    exposures = toy.stored("allocations")["equity_weight"].to_list()
    assert exposures == near([min(1.5, 0.1 / each) for each in volatilities])


@pytest.mark.parametrize("move", [1e-7, 0], ids=["nearly flat", "flat"])
def test_risk_control_on_a_flat_series_is_at_its_maximum(toy, move):
    series(toy, "stocks", zigzag(toy.days, move).tolist())
    toy.config(HEAD + RISK)
    ran(toy, "backtest")
    assert set(toy.stored("allocations")["equity_weight"]) == {1.5}


def test_risk_control_needs_its_returns(toy):
    toy.config(HEAD + RISK)
    refused = toy.run("backtest", "--from", toy.days[61])
    assert refused.status == 3 and f"start from {toy.days[62]}" in refused.stderr


def test_risk_control_tracks_the_published_index(real_data, tmp_path):
    config = tmp_path / "ours.yaml"
    config.write_text(
        "{kind: derived, name: Ours, underlying: sp500-tr, rate: us-fed-funds, "
        "risk_control: {target: 0.15}}"
    )
    assert (
        spidx("level", "--index", config, "--data", real_data / "us", "--out", tmp_path).status == 0
    )
    path = real_data / "published" / "sp500-risk-control-15-tr.csv"
    ours = pl.read_parquet(tmp_path / "ours" / "levels.parquet")
    both = pl.read_csv(path, try_parse_dates=True).join(ours, on="date").sort("date")
    gaps = np.diff(np.log(both["level_right"] / both["level"]))
    assert len(gaps) > 2000
    assert abs(gaps.mean()) * 252 < 1e-4 and gaps.std() * sqrt(252) < 1e-4


@pytest.mark.parametrize("formula", FORMULAS)
def test_nights_equal_the_backtest(toy, formula):
    series(toy, "stocks", toy.equity, currency="EUR")
    plain.forwards(toy, "EUR", walk(toy.days, 0.005, 2, start=0.9), -0.002)
    toy.config(f"{{kind: derived, name: Toy, underlying: stocks, {formula}}}")
    nights = ["2024-04-25", "2024-04-29", "2024-04-30", "2024-05-01", "2024-05-02", "2024-06-28"]
    plain.assert_nights_equal_the_backtest(toy, "2024-04-25", nights)


def two_stocks(toy, more=""):
    toy.stock("A", toy.equity)
    toy.stock("B", walk(toy.days, 0.01, 3), currency="EUR", exchange="TOYY")
    toy.add("exchanges", exchange="TOYY", country="DE")
    toy.action("2024-04-30", "A", "dividend", amount=2.0)
    plain.forwards(toy, "EUR", walk(toy.days, 0.005, 2, start=0.9), -0.002)
    toy.config(STOCKS + more, "stocks-index")


def test_nights_equal_the_backtest_for_the_variants_of_an_index(toy):
    variants = ", ".join(f"v{i}: {{{f}, currencies: [USD, EUR]}}" for i, f in enumerate(FORMULAS))
    two_stocks(toy, f"base: {{date: 2024-05-02}}\nderived: {{{variants}}}")
    nights = ["2024-01-19", "2024-04-16", "2024-04-17", "2024-04-30", "2024-05-01", "2024-06-28"]
    plain.assert_nights_equal_the_backtest(toy, "2024-01-19", nights, "stocks-index", rescaled=True)
    assert len(toy.stored("levels", "stocks-index").filter(date=toy.days[-1])) == 3 + 9 * 6


@pytest.mark.parametrize("formula", [FORMULAS[0], FORMULAS[5], *FORMULAS[7:]])
def test_an_index_on_an_index_is_that_indexs_variant(toy, formula):
    two_stocks(toy, f"derived: {{same: {{{formula}, return_types: NTR}}}}")
    leg = "{of: stocks-index, return_type: NTR}"
    toy.config(f"{{kind: derived, name: Toy, underlying: {leg}, {formula}}}")
    plain.assert_nights_equal_the_backtest(toy, "2024-01-19", ["2024-04-29", "2024-06-28"])
    assert levels(toy, return_type="NTR") == near(levels(toy, "same", "stocks-index"))


def test_managed_risk_on_an_index_that_is_calculated_first(toy):
    two_stocks(toy)
    bond = walk(toy.days, 0.003, 4)
    series(toy, "bonds", bond)
    toy.config(
        "{extends: sp500-managed-risk-moderate, equity: stocks-index, bond: bonds, rate: cash}"
    )
    assert "once stocks-index has enough" in ran(toy, "backtest", "--from", "2024-01-19").stderr
    equity = list(levels(toy, index="stocks-index", return_type="TR").values())
    expected, _ = plain.managed_risk(toy.days[14:], equity, bond[14:], [3.6] * len(equity), 60)
    assert list(levels(toy).values()) == near(expected)


def test_a_variant_of_a_variant_from_its_own_base(toy):
    net = "{of: twice, decrement: {points: 365}, base: {date: 2024-01-05, value: 1000}}"
    three_days(toy, f"leverage: 1\nderived: {{twice: {{leverage: 2}}, net: {net}}}")
    assert list(levels(toy, "twice").values()) == near([100, 120, 108])
    assert list(levels(toy, "net").values()) == near([1000, 897])


def test_a_night_keeps_the_stored_variant_when_old_rates_change(toy):
    two_stocks(toy, "derived: {twice: {leverage: 2, rate: cash, return_types: PR}}")
    ran(toy, "backtest", "--to", "2024-06-27", index="stocks-index")
    before = levels(toy, "twice", "stocks-index")
    series(toy, "cash", 7.2)
    ran(toy, "level", index="stocks-index")
    *_, eve, last = levels(toy, index="stocks-index", return_type="PR").values()
    tonight = before[toy.days[-2]] * (1 + 2 * (last / eve - 1) - 0.0002)
    assert levels(toy, "twice", "stocks-index") == before | {toy.days[-1]: near(tonight)}


def test_a_stored_variant_is_not_dropped_unasked(toy):
    toy.config(HEAD + "leverage: 1\nderived: {twice: {leverage: 2}}")
    ran(toy, "backtest", "--to", "2024-06-27")
    before = files_of(toy.out)
    toy.config(HEAD + "leverage: 1")
    assert toy.run("level").status == 2 and files_of(toy.out) == before


def test_changed_forward_rates_are_noticed_and_restated(toy):
    two_stocks(toy, "derived: {hedged: {hedge: monthly}}")
    ran(toy, "backtest", index="stocks-index")
    before = levels(toy, "hedged", "stocks-index", return_type="PR")
    next(r for r in toy.rows["fx"] if r["date"] == day("2024-05-31"))["forward_1m"] *= 1.01
    assert toy.run("backtest", index="stocks-index").status == 2
    assert "--restate-from 2024-05-31" in ran(toy, "level", index="stocks-index").stderr
    assert levels(toy, "hedged", "stocks-index", return_type="PR") == before
    moved = ran(toy, "level", "--restate-from", "2024-05-31", index="stocks-index").table
    assert set(moved["variant"]) == {"hedged"} and moved["date"].min() == day("2024-06-03")
    ran(toy, "backtest", index="stocks-index")  # which now agrees


def test_a_variant_without_its_rate_or_currency_is_left_out(toy):
    two_stocks(toy, "derived: {a: {leverage: 2, rate: estr}, b: {leverage: 2, currencies: JPY}}")
    said = ran(toy, "backtest", index="stocks-index").stderr
    assert "'a' series in USD is left out" in said and "'b' series in JPY is left out" in said
    assert set(toy.stored("levels", "stocks-index")["variant"]) == {"standard"}


@pytest.mark.parametrize(("limit", "trades"), [(0.15, False), (0.75, True)])
def test_risk_control_does_not_trade_while_much_of_the_index_is_on_holiday(toy, limit, trades):
    two_stocks(toy, f"no_rebalance_if_closed: {limit}\nderived: {{own: {{{FORMULAS[5]}}}}}")
    for holiday in ("2024-05-07", "2024-05-08"):
        toy.add("holidays", exchange="TOYY", date=holiday)
    toy.config(HEAD.replace("stocks", "stocks-index") + RISK)
    nights = ["2024-05-06", "2024-05-07", "2024-05-08", "2024-05-10"]
    plain.assert_nights_equal_the_backtest(toy, "2024-01-19", nights)
    underlying = levels(toy, index="stocks-index", return_type="TR")
    t, level = list(underlying).index(day("2024-05-06")), list(underlying.values())
    wanted = plain.risk_exposures(level)
    # Untraded, Monday's stocks and cash each grow on their own.
    stocks = wanted[t] * level[t + 2] / level[t]
    drifted = stocks / (stocks + (1 - wanted[t]) * 1.0001**2)
    *_, wednesday, thursday, _ = toy.stored("allocations")["equity_weight"]
    assert [wednesday, thursday] == near([wanted[t + 2] if trades else drifted, wanted[t + 3]])
    assert levels(toy, "own", "stocks-index", return_type="TR") == near(levels(toy))


@pytest.mark.parametrize(
    ("lines", "cause"),
    [
        ("", "exactly one of"),
        ("leverage: 2\ninverse: 1", "exactly one of"),
        ("excess_return: true", "needs the key 'rate'"),
        ("hedge: daily\nrate: cash", "earns no interest"),
        ("decrement: {fee: 0.01, points: 5}", "either 'fee' or 'points'"),
        ("risk_control: {target: 15}\nrate: cash", "less than 1"),
        ("leverage: 2\nderived: {standard: {inverse: 1}}", "another name"),
        ("leverage: 2\nderived: {a: {of: b, inverse: 1}}", "should be one of standard"),
        ("leverage: 2\nderived: {a: {inverse: 1, return_types: PR}}", "has no PR series"),
        ("leverage: 2\nderived: {a: {levrage: 1}}", "Did you mean 'leverage'"),
    ],
)
def test_a_bad_config(toy, lines, cause):
    toy.config(HEAD + lines)
    refused = toy.run("backtest")
    assert refused.status == 2 and cause in refused.stderr


def test_an_index_cannot_follow_itself(toy):
    toy.config(HEAD.replace("stocks", "toy-index") + "leverage: 2")
    refused = toy.run("backtest")
    assert refused.status == 2 and "circle" in refused.stderr

"""A day's move. The returns that the parts must sum to are those of levels.parquet."""

import polars as pl
import pytest

from tests.insight.markets import backtest, configure, eventful, near, trio
from tests.toy import day


def stored_return(toy, on, index="toy-index", **series):
    levels = toy.stored("levels", index).filter(pl.col("date") <= day(on), **series)
    before, after = levels.filter(variant="standard")["level"].tail(2)
    return after / before - 1


def explain(toy, on, *arguments, index="toy-index"):
    return toy.run("explain", "--date", on, *arguments, index=index, write=False)


@pytest.mark.parametrize(
    ("maintenance", "currency", "kind"),
    [
        ("{}", "USD", "TR"),
        ("{rights: market_cap, spin_offs: hold, acquirer_gains_shares: true}", "EUR", "NTR"),
        ("{spin_offs: reinvest_in_parent}", "USD", "PR"),
    ],
)
def test_contributions_sum_to_the_return_through_every_action_and_a_rebalance(
    toy, maintenance, currency, kind
):
    days = eventful(toy, maintenance)
    backtest(toy)
    for on in days:
        table = explain(toy, on, "--currency", currency, "--return-type", kind).table
        expected = stored_return(toy, on, currency=currency, return_type=kind)
        assert "(unexplained)" not in table["security_id"], on
        assert table["contribution"].sum() == near(expected), on
        assert table["weight"].sum() == near(1)


def test_each_grouping_sums_to_the_return(toy):
    eventful(toy)
    backtest(toy)
    expected = stored_return(toy, "2024-01-24", currency="USD", return_type="TR")
    for group, labels in {
        "sector": ["Energy", "Utilities", "unknown"],
        "country": ["DE", "GB", "US"],
        "currency": ["EUR", "GBp", "USD"],
    }.items():
        table = explain(toy, "2024-01-24", "--by", group).table
        assert table[group].to_list() == labels
        assert table["contribution"].sum() == near(expected)


def test_a_composite_sums_to_its_return(toy):
    days = eventful(toy)
    toy.config("{name: Part, kind: composite, universe: {of: toy-index, countries: US}}", "part")
    backtest(toy, index="part")
    for on in days:
        table = explain(toy, on, index="part").table
        assert set(table["country"]) == {"US"}
        assert table["contribution"].sum() == near(stored_return(toy, on, "part", return_type="TR"))


def test_price_currency_and_dividend_are_told_apart(toy):
    toy.rates("EUR", {"2024-01-01": 1.0, "2024-02-07": 0.8})
    toy.stock("A", {"2024-01-01": 100, "2024-02-07": 110}, currency="EUR")
    toy.stock("B")
    toy.action("2024-02-07", "A", "dividend", amount=2.0)
    configure(toy)
    backtest(toy)
    a, b = explain(toy, "2024-02-07").table.to_dicts()
    assert a["weight"] == near(0.5)
    assert a["from_price"] == near(0.5 * 0.10)
    assert a["from_currency"] == near(0.5 * 1.10 * 0.25)
    assert a["from_dividend"] == near(0.5 * 0.02 * 1.25)
    assert a["return"] == near(1.12 * 1.25 - 1)
    assert b["contribution"] == 0


def test_a_day_without_a_level_counts_towards_the_next(toy):
    toy.add("exchanges", exchange="TOYY", country="US")
    toy.add("holidays", exchange="TOYY", date="2024-02-07")
    toy.stock("A", {"2024-01-01": 100, "2024-02-07": 110, "2024-02-08": 121})
    toy.stock("B", exchange="TOYY")
    configure(toy, more="no_level_if_closed: 0.4")
    backtest(toy)
    assert day("2024-02-07") not in toy.stored("levels")["date"]
    a = explain(toy, "2024-02-08").table.row(0, named=True)
    assert (a["weight"], a["return"], a["contribution"]) == near((0.5, 0.21, 0.105))


def test_divisor_changes_come_with_their_cause(toy):
    trio(toy)
    toy.action("2024-01-24", "C", "special_dividend", amount=10.0)
    backtest(toy)
    (change,) = explain(toy, "2024-01-24", "--by", "event").table.to_dicts()
    assert (change["cause"], change["security_id"]) == ("special_dividend", "C")
    assert (change["divisor_before"], change["divisor_after"]) == near((10, 9.8))


def test_a_price_that_has_changed_since_is_not_passed_off_as_the_cause(toy):
    trio(toy)
    backtest(toy)
    for row in toy.rows["prices"]:
        if (row["security_id"], row["date"]) == ("A", day("2024-02-07")):
            row["close"] = 104
    ran = toy.run("explain", "--date", "2024-02-07")
    assert ran.column("contribution")["(unexplained)"] == near(0.03)
    assert "has changed since" in ran.stderr
    assert toy.run("explain", "--date", "2024-02-07", "--strict").status == 3


def test_a_weekend_is_explained_by_the_friday_before(toy):
    trio(toy)
    backtest(toy)
    ran = explain(toy, "2024-02-10")
    assert set(ran.table["date"]) == {day("2024-02-09")}
    assert "no level on 2024-02-10" in ran.stderr


def test_a_weekend_after_the_last_close_stands_for_that_close(toy):
    trio(toy)
    assert toy.run("backtest", "--from", "2024-01-19", "--to", "2024-02-09").status == 0
    assert set(toy.run("explain", "--date", "2024-02-10").table["date"]) == {day("2024-02-09")}


@pytest.mark.parametrize(
    ("arguments", "status", "words"),
    [
        (["2024-01-05"], 3, "from 2024-01-19 to 2024-03-28"),
        (["2024-04-10"], 3, "'spidx level' extends it"),
        (["2024-01-19"], 3, "has no move"),
        (["2024-02-07", "--currency", "JPY"], 2, "It has USD PR, USD TR, USD NTR"),
        (["2024-02-07", "--security", "A", "--by", "sector"], 2, "not --security"),
    ],
)
def test_refusals(toy, arguments, status, words):
    trio(toy)
    backtest(toy, "--to", "2024-03-28")
    ran = explain(toy, *arguments)
    assert (ran.status, ran.stdout) == (status, b"")
    assert words in ran.stderr


def test_without_a_history_the_way_out_is_named(toy):
    trio(toy)
    ran = toy.run("explain")
    assert ran.status == 2
    assert "spidx backtest" in ran.stderr


def test_names_show_as_typed_on_a_terminal(toy):
    trio(toy)
    backtest(toy)
    shown = explain(toy, "2024-02-07", "--format", "table").stdout.decode()
    for text in ("Toy <i>[blue]</i>", "<b>A&B</b>", "[red]", "+5.0000% on", "+500.00 bp"):
        assert text in shown

"""From the price date to the effective date, and the holdings on either side."""

import polars as pl
import pytest

from tests.levels.pair import (
    AFTER,
    BY_MARKET_CAP,
    EFFECTIVE,
    EVE,
    EX,
    NEXT,
    PRICED,
    START,
    backtest,
    configure,
    moves,
    near,
    pair,
    path,
    shares,
)
from tests.toy import day

BETWEEN = "2024-03-12"
STILL = {START: 1000}


def proforma(toy, column):
    return dict(toy.stored(f"proforma/{EFFECTIVE}")["security_id", column].iter_rows())


def holdings(toy, on, *arguments):
    return toy.run("holdings", "--date", on, *arguments, write=False)


@pytest.mark.parametrize("ex_date", [PRICED, BETWEEN, EFFECTIVE, NEXT])
def test_a_split_around_a_rebalance_causes_no_turnover(toy, ex_date):
    pair(toy, moves(ex_date, 50), by="equal")
    toy.action(ex_date, "A", "split", ratio=2)
    backtest(toy)
    assert shares(toy, NEXT) == near({"A": 1e7, "B": 5e6})
    assert holdings(toy, NEXT).column("weight") == near({"A": 0.5, "B": 0.5})
    assert (path(toy), toy.stored("events")["turnover"].to_list()) == (near(STILL), near([0]))
    price, count = proforma(toy, "reference_price"), proforma(toy, "index_shares")
    assert price["A"] * count["A"] == near(5e8)


def test_index_shares_come_from_the_price_dates_closes(toy):
    pair(toy, moves(PRICED, 125, BETWEEN, 250), by="equal")
    backtest(toy)
    assert shares(toy, NEXT) == near({"A": 4e6, "B": 5e6})
    assert holdings(toy, NEXT).column("weight") == near({"A": 2 / 3, "B": 1 / 3})
    assert path(toy) == near({START: 1000, PRICED: 1125, BETWEEN: 1750})
    assert toy.stored("events")["turnover"].item() == near(250 / 350 - 2 / 3)


@pytest.mark.parametrize(
    ("rules", "factor"), [({"by": "equal"}, 1.25), ({"maintenance": BY_MARKET_CAP}, 2)]
)
def test_rights_adjust_the_waiting_index_shares(toy, rules, factor):
    pair(toy, moves(BETWEEN, 80), **rules)
    toy.action(BETWEEN, "A", "rights", ratio=1, amount=60)
    backtest(toy)
    assert shares(toy, NEXT)["A"] / shares(toy, NEXT)["B"] == near(factor)
    assert path(toy) == near(STILL)


@pytest.mark.parametrize(
    ("kind", "terms"),
    [("special_dividend", {"amount": 20}), ("spin_off", {"ratio": 1, "other_id": "S"})],
)
def test_nothing_else_adjusts_them(toy, kind, terms):
    pair(toy, moves(BETWEEN, 80), by="equal")
    toy.stock("S", {BETWEEN: 20}, of=None)
    toy.action(BETWEEN, "A", kind, **terms)
    backtest(toy)
    assert (shares(toy, NEXT), path(toy)) == (near({"A": 5e6, "B": 5e6}), near(STILL))


@pytest.mark.parametrize("how", ["universe", "delisting", "merger"])
@pytest.mark.parametrize("leavers", ["remove", "hold"])
def test_a_stock_that_leaves_before_the_effective_date_is_not_replaced(toy, how, leavers):
    pair(toy, by="equal", maintenance=f"{{leavers: {leavers}}}")
    toy.stock("C")
    toy.leaves("A", BETWEEN) if how == "universe" else toy.action(BETWEEN, "A", how)
    assert f"A left before {EFFECTIVE}" in backtest(toy).stderr
    assert shares(toy, NEXT) == near({"B": 1e7 / 3, "C": 1e7 / 3})
    assert proforma(toy, "weight") == near({"A": 0, "B": 0.5, "C": 0.5})
    assert proforma(toy, "change") == {"A": "drop", "B": "keep", "C": "keep"}


def replace_a_by_c(toy, ex_date):
    toy.stock("A", moves(ex_date, 99))
    toy.stock("B")
    toy.stock("C", moves(ex_date, 97), of=None)
    toy.leaves("A", "2024-02-20")
    toy.add("membership", universe="toy", security_id="C", added="2024-02-20")
    toy.action(ex_date, "A", "dividend", amount=1)
    toy.action(ex_date, "C", "dividend", amount=3)
    configure(toy, "{leavers: hold}")
    backtest(toy)


@pytest.mark.parametrize(("ex_date", "level"), [(EFFECTIVE, 995), (NEXT, 985)])
def test_a_dividend_goes_to_the_shares_held_during_its_day(toy, ex_date, level):
    replace_a_by_c(toy, ex_date)
    assert path(toy) == near({START: 1000, ex_date: level})
    assert path(toy, "TR") == near(STILL)


def test_holdings_at_the_effective_close_are_the_old_and_at_the_next_open_the_new(toy):
    replace_a_by_c(toy, EFFECTIVE)
    assert holdings(toy, EFFECTIVE).column("market_value") == {"A": 990, "B": 1000}
    opened = holdings(toy, EFFECTIVE, "--open")
    assert opened.column("market_value") == {"B": 1000, "C": 970}
    assert set(opened.table["date"]) == {day(NEXT)}
    assert holdings(toy, "2024-03-17").stdout == holdings(toy, EFFECTIVE).stdout  # a Sunday


@pytest.mark.parametrize("stored_to", [EVE, NEXT])
def test_the_next_open_shows_adjusted_prices_and_a_spin_off_at_zero(toy, stored_to):
    pair(toy, moves(EX, 30))
    toy.stock("S", {EX: 15}, of=None)
    toy.action(EX, "A", "split", ratio=2)
    toy.action(EX, "A", "special_dividend", amount=5)
    toy.action(EX, "A", "spin_off", ratio=1, other_id="S")
    backtest(toy, "--to", stored_to)
    assert holdings(toy, EVE).column("price") == {"A": 100, "B": 100}
    opened = holdings(toy, EVE, "--open")
    assert opened.column("price") == {"A": 45, "B": 100, "S": 0}
    assert opened.column("index_shares") == {"A": 20, "B": 10, "S": 20}


def test_holdings_show_a_final_price_and_then_let_the_stock_go(toy):
    pair(toy)
    toy.action(EX, "A", "delisting", amount=25)
    backtest(toy)
    assert holdings(toy, EX).column("weight") == near({"A": 0.2, "B": 0.8})
    assert holdings(toy, EX, "--open").column("weight") == {"B": 1}
    assert holdings(toy, AFTER).column("weight") == {"B": 1}


def test_a_night_adopts_the_pro_forma_that_was_published(toy):
    pair(toy, by="equal")
    backtest(toy, "--to", "2024-03-07")
    assert toy.run("rebalance", "--date", PRICED).status == 0
    revised = {"date": day(PRICED), "security_id": "A"}
    next(row for row in toy.rows["prices"] if revised.items() <= row.items())["close"] = 101.0
    assert toy.run("level").status == 0
    assert shares(toy, NEXT) == {"A": 5e6, "B": 5e6}


def test_the_level_is_the_base_value_on_the_base_date(toy):
    pair(toy, moves(EX, 150, AFTER, 200))
    toy.config((toy.configs / "toy-index.yaml").read_text().replace("1000", f"50, date: {EX}"))
    backtest(toy)
    assert path(toy) == path(toy, "NTR") == near({START: 40, EX: 50, AFTER: 60})
    assert toy.stored("levels").select(pl.col("divisor").unique()).item() == near(50)

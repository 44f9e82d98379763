"""Spin-offs, mergers, delistings and the universe: the events that change who is held."""

import pytest

from tests.levels.pair import (
    AFTER,
    BY_FACTOR,
    BY_MARKET_CAP,
    EFFECTIVE,
    EVE,
    EX,
    NEXT,
    START,
    backtest,
    both_columns,
    causes,
    close,
    divisors,
    moves,
    near,
    pair,
    path,
    shares,
)
from tests.toy import day

STILL = {START: 1000}
LATER, LATER_STILL = "2024-02-13", "2024-02-14"


def spin_off(toy, first_close=EX, parent=None, count=5.0, **rules):
    """A, at 100, gives half a share of S, at 40, and falls to 80."""
    pair(toy, parent or moves(EX, 80), **rules)
    toy.stock("S", {first_close: 40}, of=None, shares=count)
    toy.action(EX, "A", "spin_off", ratio=0.5, other_id="S")


def test_a_spin_off_comes_in_at_zero_and_leaves_after_its_first_close(toy):
    spin_off(toy)
    backtest(toy)
    assert (shares(toy, EX), shares(toy, AFTER)) == ({"A": 10, "B": 10, "S": 5}, {"A": 10, "B": 10})
    assert (path(toy), divisors(toy)) == (near(STILL), near({START: 2, AFTER: 1.8}))
    assert causes(toy) == [(AFTER, "spin_off", "S")]


def test_a_spin_off_stays_at_zero_until_it_trades(toy):
    spin_off(toy, LATER)
    backtest(toy)
    assert path(toy) == near({START: 1000, EX: 900, LATER: 1000})
    assert causes(toy) == [(LATER_STILL, "spin_off", "S")]


def test_a_spin_off_that_has_not_traded_stays_through_a_rebalance(toy):
    spin_off(toy, "2024-03-20")
    backtest(toy)
    assert path(toy) == near({START: 1000, EX: 900, "2024-03-20": 1000})


def test_a_waiting_spin_off_keeps_its_part_of_the_index_through_a_rebalance(toy):
    spin_off(toy, "2024-03-20", by="equal")  # the index shares are set anew, on another scale
    toy.rows["prices"] = [
        row | {"close": row["close"] / 4} if row["date"] >= day("2024-01-22") else row
        for row in toy.rows["prices"]
    ]
    backtest(toy)
    assert path(toy) == near({START: 1000, "2024-01-22": 250, EX: 225, "2024-03-20": 250})


@pytest.mark.parametrize("first_close", ["2024-02-01", EX, LATER])
def test_a_suspended_parent_is_not_counted_beside_its_spin_off(toy, first_close):
    spin_off(toy, first_close, parent=moves(EX, None, "2024-02-20", 80))
    backtest(toy)
    assert path(toy) == near(STILL)


def test_a_spin_off_may_be_held_to_the_next_rebalance(toy):
    spin_off(toy, maintenance="{spin_offs: hold}")
    backtest(toy)
    assert (shares(toy, EFFECTIVE)["S"], "S" in shares(toy, NEXT)) == (5, False)
    assert (path(toy), divisors(toy)) == (near(STILL), near({START: 2, NEXT: 1.8}))


@pytest.mark.parametrize(("count", "stays"), [(5, True), (4.9, False)])
def test_a_market_cap_index_keeps_a_spin_off_that_is_large_enough(toy, count, stays):
    size = "screens: {size: {currency: USD, min: 200}}"
    spin_off(toy, count=count, maintenance=BY_MARKET_CAP, more=size)
    backtest(toy)
    assert ("S" in shares(toy, AFTER), path(toy)) == (stays, near(STILL))


@pytest.mark.parametrize(("first_close", "since"), [("2024-02-01", EX), (EX, AFTER)])
def test_a_spin_off_may_be_reinvested_in_its_parent(toy, first_close, since):
    spin_off(toy, first_close, maintenance="{spin_offs: reinvest_in_parent}")
    backtest(toy, "--to", EFFECTIVE)
    assert shares(toy, since) == near({"A": 12.5, "B": 10})
    assert (path(toy), divisors(toy)) == (near(STILL), {START: 2})


def test_shares_of_another_constituent_may_be_handed_out(toy):
    pair(toy, moves(EX, 80))
    toy.action(EX, "A", "spin_off", ratio=0.2, other_id="B")
    backtest(toy, "--to", EFFECTIVE)
    assert shares(toy, AFTER) == {"A": 10, "B": 12}
    assert (path(toy), divisors(toy)) == (near(STILL), {START: 2})


@pytest.mark.parametrize(
    ("maintenance", "terms", "of_b"),
    [
        (BY_FACTOR, {"other_id": "B", "ratio": 0.8}, 10),
        (BY_MARKET_CAP, {"other_id": "B", "ratio": 0.8, "amount": 20}, 18),
        (BY_MARKET_CAP, {"other_id": "B", "amount": 130}, 10),
        (BY_MARKET_CAP, {"other_id": "STRANGER", "ratio": 0.8}, 10),
    ],
    ids=["factor", "stock and cash", "cash", "acquirer outside"],
)
def test_a_merger_takes_the_target_out_at_its_last_close(toy, maintenance, terms, of_b):
    pair(toy, moves(EX, None), maintenance=maintenance)
    toy.action(EX, "A", "merger", **terms)
    backtest(toy, "--to", EFFECTIVE)
    assert (shares(toy, EX), causes(toy)) == ({"B": of_b}, [(EX, "merger", "A")])
    assert (path(toy), divisors(toy)) == (near(STILL), near({START: 2, EX: of_b / 10}))
    assert toy.stored("events")["divisor_before"].to_list() == near([2])


@both_columns
def test_a_delisting_takes_the_stock_out_at_its_last_close(toy, maintenance):
    pair(toy, moves(EX, 7), maintenance=maintenance)  # a print after the end does not count
    toy.action(EX, "A", "delisting")
    backtest(toy)
    assert (path(toy), divisors(toy)) == (STILL, {START: 2, EX: 1})
    assert (causes(toy), shares(toy, NEXT)) == ([(EX, "delisting", "A")], {"B": 10})


@both_columns
@pytest.mark.parametrize(("amount", "level"), [(0, 500), (60, 800)])
def test_a_delisting_at_a_price_counts_even_if_the_stock_leaves_the_universe_that_day(
    toy, maintenance, amount, level
):
    pair(toy, moves(EX, None), maintenance=maintenance)
    toy.action(EX, "A", "delisting", amount=amount)
    toy.leaves("A", EX)
    assert "stale price" not in backtest(toy).stderr
    assert path(toy) == near({START: 1000, EX: level})
    assert ("A" in shares(toy, EX), "A" in shares(toy, AFTER)) == (True, False)
    assert toy.level(AFTER, column="divisor") == near(1000 / level)


def test_a_stock_whose_prices_stop_is_carried_and_reported(toy):
    pair(toy, moves(EX, None))
    assert f"A on {EX}: stale price, carried at 100" in backtest(toy).stderr
    assert path(toy) == STILL
    assert toy.stored("warnings").filter(kind="no_close")["date"].min() == day(EX)


def test_an_index_that_loses_everything_stays_at_zero(toy):
    pair(toy)
    toy.stock("C", of=None)
    toy.add("membership", universe="toy", security_id="C", added="2024-01-22")
    for name in "AB":
        toy.action(EX, name, "delisting", amount=0)
    backtest(toy)
    assert path(toy) == path(toy, "TR") == {START: 1000, EX: 0}


@both_columns
def test_a_leaver_is_out_from_its_day(toy, maintenance):
    pair(toy, moves(EX, 50), maintenance=maintenance)
    toy.leaves("A", EX)
    backtest(toy)
    assert (path(toy), divisors(toy)) == (STILL, {START: 2, EX: 1})
    assert causes(toy) == [(EX, "left_universe", "A")]


def test_a_leaver_may_be_held_to_the_next_rebalance(toy):
    pair(toy, moves(AFTER, 50), maintenance="{leavers: hold}")
    toy.leaves("A", EX)
    backtest(toy)
    assert path(toy) == near({START: 1000, AFTER: 750})
    assert ("A" in shares(toy, EFFECTIVE), "A" in shares(toy, NEXT)) == (True, False)


@both_columns
def test_a_newcomer_to_the_universe_waits_for_a_rebalance(toy, maintenance):
    pair(toy, maintenance=maintenance)
    toy.stock("C", of=None)
    toy.add("membership", universe="toy", security_id="C", added=EVE)
    backtest(toy)
    assert ("C" in shares(toy, EFFECTIVE), shares(toy, NEXT)["C"]) == (False, 10)
    assert (path(toy), divisors(toy)) == (STILL, {START: 2, NEXT: 3})


@pytest.mark.parametrize(("value", "level"), [(None, 1000), ("0", 500), ("40", 700)])
def test_the_committee_may_remove_a_stock_at_a_price(toy, value, level):
    pair(toy)
    decision = {"decision": "remove", "security_id": "A", "value": value, "note": "suspended"}
    toy.add("overrides", index="toy-index", date=EX, **decision)
    backtest(toy, "--to", EFFECTIVE)
    assert (toy.level(EFFECTIVE), shares(toy, AFTER)) == (near(level), {"B": 10})
    assert [cause for _, cause, _ in causes(toy)] == ["committee_removal"]


def test_an_acquirers_new_shares_take_part_in_that_days_spin_off(toy):
    spin_off(toy, maintenance=BY_MARKET_CAP)
    toy.action(EX, "B", "merger", ratio=1, other_id="A")
    backtest(toy)
    assert (shares(toy, EX), path(toy)) == ({"A": 20, "S": 10}, near(STILL))


def test_a_spin_off_without_a_price_gains_no_shares_by_a_merger(toy):
    spin_off(toy, maintenance=BY_MARKET_CAP)
    toy.action(EX, "B", "merger", ratio=2.5, other_id="S")
    backtest(toy)
    assert (shares(toy, EX), path(toy)) == ({"A": 10, "S": 5}, near(STILL))


def test_a_spin_offs_special_dividend_while_the_index_is_closed_is_not_lost(toy):
    close(toy, EX, AFTER)
    pair(toy, moves(EX, 80))
    toy.stock("S", {EX: 40, AFTER: 30}, of=None)
    toy.action(EX, "A", "spin_off", ratio=0.5, other_id="S")
    toy.action(AFTER, "S", "special_dividend", amount=10)
    backtest(toy)
    assert path(toy) == near(STILL)

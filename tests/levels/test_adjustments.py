"""Splits, dividends and rights: the events that leave the membership as it is."""

import pytest

from tests.levels.pair import (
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
    configure,
    divisors,
    moves,
    near,
    pair,
    path,
    shares,
)
from tests.toy import day, weekdays

STILL = {START: 1000}
CLOSED_WEEK = weekdays("2024-02-05", "2024-02-09")
REOPENED = "2024-02-12"
either_order = pytest.mark.parametrize("order", [list, reversed])


@both_columns
def test_a_split_multiplies_the_shares(toy, maintenance):
    pair(toy, moves(EX, 50), maintenance=maintenance)
    toy.action(EX, "A", "split", ratio=2)
    backtest(toy)
    assert (shares(toy, EVE), shares(toy, EX)) == ({"A": 10, "B": 10}, {"A": 20, "B": 10})
    assert (path(toy), divisors(toy), causes(toy)) == (STILL, {START: 2}, [])


@either_order
def test_a_dividend_is_paid_on_the_shares_after_the_days_split(toy, order):
    pair(toy, moves(EX, 49))
    for kind, terms in order([("split", {"ratio": 2}), ("dividend", {"amount": 1})]):
        toy.action(EX, "A", kind, **terms)
    backtest(toy)
    assert path(toy) == near({START: 1000, EX: 990})
    assert path(toy, "TR") == near(STILL)


@both_columns
def test_a_special_dividend_moves_the_divisor_and_a_regular_one_the_price_level(toy, maintenance):
    pair(toy, moves(EX, 94), maintenance=maintenance)
    toy.action(EX, "A", "dividend", amount=1)
    toy.action(EX, "A", "special_dividend", amount=5)
    backtest(toy)
    assert divisors(toy) == near({START: 2, EX: 1.95})
    assert path(toy) == near({START: 1000, EX: 1940 / 1.95})
    assert path(toy, "TR") == near(STILL)
    event = toy.stored("events").row(0, named=True)
    assert (event["date"], event["after_close_of"]) == (day(EX), day(EVE))
    assert (event["cause"], event["security_id"]) == ("special_dividend", "A")
    assert (event["market_value_before"], event["market_value_after"]) == (2000, 1950)
    assert (event["divisor_before"], event["divisor_after"]) == near((2, 1.95))


def test_a_reverse_split_leaves_a_fraction_of_a_share(toy):
    pair(toy, moves(EX, 100, start=1.0), shares=9)
    toy.action(EX, "A", "split", ratio=0.01)
    backtest(toy)
    assert shares(toy, EX)["A"] == near(0.09)
    assert (path(toy), divisors(toy)) == (near(STILL), near({START: 1.009}))


@pytest.mark.parametrize(
    ("ex_date", "closes"),
    [("2024-02-10", moves(REOPENED, 50)), (EX, moves(EX, None, REOPENED, 50))],
    ids=["saturday", "no price"],
)
def test_a_split_on_a_day_without_a_close_gives_no_return(toy, ex_date, closes):
    pair(toy, closes)
    toy.action(ex_date, "A", "split", ratio=2)
    backtest(toy)
    assert (path(toy), shares(toy, REOPENED)["A"]) == (STILL, 20)


def test_a_carried_close_takes_each_action_since(toy):
    pair(toy, moves(EVE, None, "2024-02-20", 35))
    toy.action(EX, "A", "split", ratio=2)
    toy.action("2024-02-09", "A", "special_dividend", amount=10)
    toy.action("2024-02-14", "A", "rights", ratio=1, amount=30)
    backtest(toy)
    assert path(toy) == near(STILL)


@pytest.mark.parametrize(
    ("paid", "split", "reopens_at", "level"),
    [("2024-02-05", EX, 49.5, 995), ("2024-02-09", EX, 49, 990)],
    ids=["dividend first", "split first"],
)
def test_actions_while_the_index_is_closed_keep_their_order(toy, paid, split, reopens_at, level):
    close(toy, *CLOSED_WEEK)
    pair(toy, moves(CLOSED_WEEK[0], None, REOPENED, reopens_at))
    toy.action(paid, "A", "dividend", amount=1)
    toy.action(split, "A", "split", ratio=2)
    backtest(toy)
    assert path(toy) == near({START: 1000, REOPENED: level})
    assert path(toy, "TR") == near(STILL)


def test_rights_while_the_index_is_closed_go_by_the_stocks_own_previous_close(toy):
    close(toy, *CLOSED_WEEK)
    pair(toy, moves(EVE, 150, EX, 130))  # it trades on, and 110 is in the money at 150
    toy.action(EX, "A", "rights", ratio=1, amount=110)
    backtest(toy)
    assert shares(toy, REOPENED)["A"] == near(10 * 150 / 130)
    assert path(toy) == near({START: 1000, REOPENED: 1250})


def test_rights_keep_the_weight_in_a_factor_index(toy):
    pair(toy, moves(EX, 92))  # (100 + 60 / 4) / 1.25
    toy.action(EX, "A", "rights", ratio=0.25, amount=60)
    backtest(toy, "--to", EFFECTIVE)
    assert shares(toy, EX)["A"] == near(1000 / 92)
    assert (path(toy), divisors(toy), causes(toy)) == (near(STILL), {START: 2}, [])


def test_rights_are_taken_up_in_a_market_cap_index(toy):
    pair(toy, moves(EX, 92), maintenance=BY_MARKET_CAP)
    toy.action(EX, "A", "rights", ratio=0.25, amount=60)
    backtest(toy, "--to", EFFECTIVE)
    assert shares(toy, EX)["A"] == 12.5
    assert (path(toy), divisors(toy)) == (near(STILL), near({START: 2, EX: 2.15}))
    assert causes(toy) == [(EX, "rights", "A")]


@both_columns
@pytest.mark.parametrize("price", [100, 120])
def test_rights_that_are_not_in_the_money_do_nothing(toy, maintenance, price):
    pair(toy, maintenance=maintenance)
    toy.action(EX, "A", "rights", ratio=0.25, amount=price)
    backtest(toy)
    assert (path(toy), divisors(toy), shares(toy, EX)["A"]) == (STILL, {START: 2}, 10)


@either_order
def test_one_days_actions_apply_as_split_then_special_dividend_then_rights(toy, order):
    pair(toy, moves(EX, 30))  # 100, 50, 40, (40 + 20) / 2
    rights = {"ratio": 1, "amount": 20}
    actions = [("split", {"ratio": 2}), ("special_dividend", {"amount": 10}), ("rights", rights)]
    for kind, terms in order(actions):
        toy.action(EX, "A", kind, **terms)
    backtest(toy, "--to", EFFECTIVE)
    assert shares(toy, EX)["A"] == near(800 / 30)
    assert (path(toy), divisors(toy)) == (near(STILL), near({START: 2, EX: 1.8}))


def test_a_new_share_count_does_nothing_between_reviews(toy):
    pair(toy)
    toy.add("shares", date=EX, security_id="A", shares=40, iwf=0.5)
    backtest(toy)
    assert (shares(toy, EFFECTIVE)["A"], shares(toy, NEXT)["A"]) == (10, 20)
    assert divisors(toy) == near({START: 2, NEXT: 3})


def test_a_share_update_keeps_the_capping_factor(toy):
    toy.stock("A", shares=30)
    toy.stock("B")
    updates = "share_updates: {months: 2, reference: second friday, effective: third friday}"
    configure(toy, BY_MARKET_CAP, "fmc, cap: 0.6", updates)  # 24 and 16 index shares
    toy.add("shares", date=EX, security_id="A", shares=90, iwf=0.5)
    backtest(toy, "--to", EFFECTIVE)
    assert shares(toy, "2024-02-16") == near({"A": 24, "B": 16})
    assert shares(toy, "2024-02-19") == near({"A": 45 * 24 / 30, "B": 16})
    assert (path(toy), divisors(toy)) == (near(STILL), near({START: 4, "2024-02-19": 5.2}))
    assert causes(toy) == [("2024-02-19", "share_update", None)]


def test_each_action_follows_the_rules_of_its_own_day(toy):
    earlier = f"history: [{{until: {EX}, maintenance: {{rights: weight}}}}]"
    pair(toy, moves(EVE, 80, EX, 60), maintenance=BY_MARKET_CAP, more=earlier)
    toy.action(EVE, "A", "rights", ratio=1, amount=60)
    toy.action(EX, "A", "rights", ratio=1, amount=40)
    backtest(toy)
    assert (shares(toy, EVE)["A"], shares(toy, EX)["A"]) == near((12.5, 25))
    assert path(toy) == near(STILL)

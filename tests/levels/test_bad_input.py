"""A night that cannot run names the row and the cause, and leaves the history as it was."""

import pytest

from tests.levels.pair import EVE, EX, backtest, moves, pair
from tests.toy import files_of


def refused(toy, *command):
    before = files_of(toy.out)
    ran = toy.run(*command or ["level"])
    assert (ran.status, ran.stdout) == (3, b""), ran.stderr
    assert files_of(toy.out) == before
    return ran.stderr


@pytest.mark.parametrize(
    ("name", "kind", "terms", "cause"),
    [
        ("Z", "split", {"ratio": 2}, "securities table"),
        ("Z", "dividend", {"amount": 1}, "securities table"),
        ("A", "spin_off", {"ratio": 1}, "a spin_off needs other_id"),
        ("A", "spin_off", {"ratio": 1, "other_id": "S"}, "S is not in the securities table"),
        ("A", "split", {}, "a split needs ratio"),
        ("A", "split", {"ratio": 0}, "must be positive"),
        ("A", "dividend", {"amount": 101}, "it pays 101, but the previous close is 100"),
        ("A", "special_dividend", {"amount": 101}, "it pays 101, but the previous close is 100"),
        ("A", "special_dividend", {"amount": 1, "currency": "CHF"}, "CHF"),
    ],
)
def test_an_impossible_action(toy, name, kind, terms, cause):
    pair(toy)
    backtest(toy, "--to", EVE)
    toy.action(EX, name, kind, **terms)
    message = refused(toy)
    assert "actions.parquet" in message
    assert f"({name}, {EX}, {kind})" in message
    assert cause in message


def test_a_payout_above_the_close_after_the_days_split(toy):
    pair(toy)
    backtest(toy, "--to", EVE)
    toy.action(EX, "A", "split", ratio=4)
    toy.action(EX, "A", "dividend", amount=30)
    assert "it pays 30, but the previous close is 25" in refused(toy)


def test_a_held_stock_whose_rate_is_over_ten_days_old(toy):
    pair(toy, currency="CHF")
    toy.rates("CHF", moves(EVE, None, start=1.0))
    backtest(toy, "--to", "2024-02-15")
    message = refused(toy, "level", "--date", "2024-02-16")
    assert "no CHF rate for 2024-02-16 (the last, of 2024-02-05" in message
    assert "needed for A" in message


def test_a_dividend_in_a_currency_without_rates(toy):
    pair(toy)
    backtest(toy, "--to", EVE)
    toy.action(EX, "A", "dividend", amount=1, currency="CHF")
    assert f"the dividend of A on {EX} needs CHF rates" in refused(toy)


@pytest.mark.parametrize(
    "command",
    [("level", "--date"), ("backtest", "--to"), ("backtest", "--from"), ("holdings", "--date")],
)
def test_a_date_after_the_data(toy, command):
    pair(toy)
    backtest(toy, "--to", EVE)
    assert "2024-05-02 is " in refused(toy, *command, "2024-05-02")


def test_a_date_before_the_data(toy):
    pair(toy)
    backtest(toy, "--to", EVE)
    message = refused(toy, "level", "--date", "2023-12-29")
    assert "2023-12-29 is outside the data, which runs from 2024-01-01 to 2024-04-30" in message


def test_a_stale_price_under_strict(toy):
    pair(toy, moves(EX, None))
    backtest(toy, "--to", EVE)
    assert f"A on {EX}: stale price" in refused(toy, "level", "--strict")

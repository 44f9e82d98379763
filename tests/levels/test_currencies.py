"""Return types, currencies, fixings, and exchanges that close on different days."""

import pytest

from tests.levels.pair import (
    AFTER,
    EFFECTIVE,
    EVE,
    EX,
    START,
    backtest,
    close,
    divisors,
    moves,
    near,
    pair,
    path,
)
from tests.toy import day

STILL = {START: 1000}
IN_EUROS_TOO = "currencies: [USD, EUR]"


def test_ntr_withholds_at_the_domiciles_rate_of_the_ex_date(toy):
    pair(toy, moves(EVE, 96, EX, 92), country="CH")
    toy.add("withholding", country="CH", rate=0.25)
    toy.add("withholding", country="CH", rate=0.5, valid_from=EX)
    toy.action(EVE, "A", "dividend", amount=4)
    toy.action(EX, "A", "dividend", amount=4)
    assert "default withholding" not in backtest(toy).stderr
    assert path(toy, "TR") == near(STILL)
    assert path(toy, "NTR") == near({START: 1000, EVE: 995, EX: 995 * (960 + 10) / 980})


def test_without_a_withholding_table_the_defaults_apply_and_are_called_so(toy):
    pair(toy, moves(EX, 90))
    toy.action(EX, "A", "dividend", amount=10)
    assert "default withholding rates" in backtest(toy).stderr
    assert toy.level(EX, "NTR") == near(950 + 50 * 0.7)


def test_a_country_without_a_rate_is_reported(toy):
    pair(toy, moves(EX, 90), country="AQ")
    toy.action(EX, "A", "dividend", amount=10)
    assert f"A on {EX}: its country has no withholding rate" in backtest(toy).stderr
    assert path(toy, "NTR") == near(STILL)


def test_a_special_dividend_is_not_taxed(toy):
    pair(toy, moves(EX, 90))
    toy.action(EX, "A", "special_dividend", amount=10)
    backtest(toy)
    assert path(toy, "NTR") == near(STILL)


@pytest.mark.parametrize(
    ("minor", "major", "units"),
    [("GBp", "GBP", 100), ("GBX", "GBP", 100), ("ZAc", "ZAR", 100), ("KWF", "KWD", 1000)],
)
def test_a_quote_in_minor_units_weighs_as_much_as_one_in_major(toy, minor, major, units):
    pair(toy, 2.5 * units, currency=minor)
    toy.stock("C", 2.5, currency=major)
    toy.rates(major, 0.025)
    assert toy.run("weight").column("weight") == near(dict.fromkeys("ABC", 1 / 3))


@pytest.mark.parametrize(("amount", "currency"), [(400, None), (4, "GBP"), (8, "USD"), (6, "EUR")])
@pytest.mark.parametrize(("kind", "level"), [("dividend", 960), ("special_dividend", 1000)])
def test_a_dividend_may_be_in_any_currency(toy, kind, level, amount, currency):
    pair(toy, moves(EX, 4600, start=5000), currency="GBp")
    toy.rates("GBP", 0.5)
    toy.rates("EUR", 0.75)
    toy.action(EX, "A", kind, amount=amount, currency=currency)
    backtest(toy)
    assert (toy.level(EX), path(toy, "TR")) == (near(level), near(STILL))


def test_dividend_points_are_at_the_rate_of_their_day(toy):
    pair(toy, moves(EX, 90), currency="CHF")
    toy.rates("CHF", moves(EX, 0.5, AFTER, 0.25, start=1.0))
    toy.action(EX, "A", "dividend", amount=10)
    backtest(toy)
    assert (toy.level(EX), toy.level(EX, "TR")) == near((1400, 1500))


def test_a_final_price_may_be_in_another_currency(toy):
    pair(toy)
    toy.rates("EUR", 0.8)
    toy.action(EX, "A", "delisting", amount=40, currency="EUR")
    backtest(toy)
    assert path(toy) == near({START: 1000, EX: 750})


def test_each_currency_has_its_own_levels_and_divisor(toy):
    pair(toy, moves(AFTER, 90), more=IN_EUROS_TOO)
    toy.rates("EUR", moves(EX, 1.0, start=0.8))
    toy.action(AFTER, "A", "dividend", amount=10)
    backtest(toy)
    assert path(toy, "PR", "EUR") == near({START: 1000, EX: 1250, AFTER: 1187.5})
    assert path(toy, "TR", "EUR") == near({START: 1000, EX: 1250})
    assert toy.level(AFTER, "NTR", "EUR") == near(1.25 * 985)
    assert path(toy, currency="EUR", column="divisor") == near({START: 1.6})


def test_a_currency_without_rates_is_left_out_and_the_others_are_written(toy):
    pair(toy, more=IN_EUROS_TOO)
    assert "The EUR series are left out" in backtest(toy).stderr
    assert set(toy.stored("levels")["currency"]) == {"USD"}


def test_a_change_of_quote_currency_moves_nothing(toy):
    pair(toy, moves(EX, 80, start=600), currency="HRK")
    described = {"country": "US", "exchange": "TOYX", "currency": "EUR"}
    toy.add("securities", security_id="A", valid_from=EX, **described)
    toy.rates("HRK", 6.0)
    toy.rates("EUR", 0.8)
    backtest(toy)
    assert (path(toy), divisors(toy)) == (near(STILL), near({START: 2}))


def test_a_rate_is_carried_for_ten_days(toy):
    pair(toy, currency="CHF")
    toy.rates("CHF", moves(EVE, None, "2024-02-16", 0.5, start=1.0))
    backtest(toy)
    assert path(toy) == near({START: 1000, "2024-02-16": 1500})


@pytest.mark.parametrize(("fixing", "level"), [("london", 1500), ("sydney", 1125)])
def test_an_index_takes_its_own_fixing(toy, fixing, level):
    pair(toy, currency="AUD", more=f"fixing: {fixing}")
    toy.rates("AUD", moves(EX, 0.5, start=1.0))
    toy.rates("AUD", moves(EX, 0.8, start=1.0), fixing="sydney")
    assert "Sydney" not in backtest(toy).stderr
    assert toy.level(EX) == near(level)


def test_londons_fixing_stands_in_for_sydneys(toy):
    pair(toy, currency="AUD", more="fixing: sydney")
    toy.rates("AUD", moves(EX, 0.5, start=1.0))
    assert "No Sydney fixing of AUD" in backtest(toy).stderr
    assert toy.level(EX) == near(1500)


def abroad(toy, **rules):
    """A's exchange is closed on one day, when its currency doubles."""
    toy.add("exchanges", exchange="TOYZ", country="CH")
    close(toy, EX, exchange="TOYZ")
    pair(toy, moves(EX, None, AFTER, 100), exchange="TOYZ", currency="CHF", **rules)
    toy.rates("CHF", moves(EX, 0.5, start=1.0))
    return backtest(toy, "--to", EFFECTIVE)


def test_a_stock_on_holiday_keeps_its_close_and_takes_the_days_rate(toy):
    assert "stale price" not in abroad(toy).stderr
    assert path(toy) == near({START: 1000, EX: 1500})


def test_an_index_that_needs_every_exchange_has_no_level_that_day(toy):
    abroad(toy, more="calendar: {open: all}")
    assert day(EX) not in toy.stored("levels")["date"]
    assert path(toy) == near({START: 1000, AFTER: 1500})

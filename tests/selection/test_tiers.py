"""The shipped rules of a frontier country, on the reference date of March 2024."""

import pytest

from tests.toy import Toy, weekdays
from tests.toy_rules import at_home, constituents, near

YEAR = weekdays("2023-02-01", "2024-01-31")
M = 1e6


@pytest.fixture
def toy(tmp_path):
    toy = Toy(tmp_path, "2023-01-23", "2024-02-01")
    stock(toy, "CLOCK", 1e-6)  # gives the exchange its sessions
    return toy


def stock(toy, name, size, value=0, days=250, iwf=1.0, **more):
    """In millions of dollars: full market capitalisation, and the year's value traded."""
    active = set(YEAR[-days:])
    volume = [value * M / days if each in active else 0.0 for each in toy.days]
    columns = at_home(toy, "KE") | more
    toy.stock(name, 1.0, volume=volume, shares=size * M, iwf=iwf, of="frontier-listings", **columns)


def select(toy, current=None):
    return toy.run("select", *constituents(toy, current), index="kenya-bmi")


@pytest.mark.parametrize(("market", "tier"), [(20_001, 1), (20_000, 2), (10_000, 2), (9_999, 3)])
def test_the_tier_follows_the_full_market_capitalisation(toy, market, tier):
    toy.rows["shares"].clear()
    stock(toy, "A", market, 50, iwf=0.1)
    stock(toy, "FUND", 50_000, 50, security_type="fund")
    assert select(toy).column("tier")["A"] == tier


@pytest.mark.parametrize(("giant", "value"), [(30_000, 35), (15_000, 10)])
def test_the_bars_of_the_upper_tiers_and_their_buffers(toy, giant, value):
    stock(toy, "GIANT", giant, 100)
    stock(toy, "AT", 200, value, iwf=0.5)
    stock(toy, "SMALL", 198, value, iwf=0.5)
    stock(toy, "QUIET", 100, value - 0.25)
    stock(toy, "HELD", 50, value / 2)
    stock(toy, "HELD-SMALL", 49, value)
    stock(toy, "HELD-QUIET", 100, value / 2 - 0.25)
    ran = select(toy, ["HELD", "HELD-SMALL", "HELD-QUIET"])
    assert ran.selected == ["AT", "GIANT", "HELD"]
    assert ran.column("reason")["SMALL"] == "FMC USD 99.0m is below 100.0m"
    assert ran.column("reason")["QUIET"].endswith("but 80% of KE is covered without it")


def test_in_the_third_tier_days_traded_do_in_place_of_value(toy):
    stock(toy, "VALUE", 1000, 5, days=10)
    stock(toy, "DAYS", 10, 1, days=60)
    stock(toy, "NEITHER", 10, 4, days=59)
    stock(toy, "SMALL", 9, 50)
    ran = select(toy)
    assert ran.selected == ["DAYS", "VALUE"]
    assert ran.column("rank")["NEITHER"] is None
    assert ran.column("reason")["NEITHER"] == (
        "tier 3, AVT USD 4.0m is below 5.0m, traded on 59 days against 60"
    )


def test_coverage_is_filled_by_largest_fmc_from_those_who_trade_often(toy):
    stock(toy, "LIQUID", 15_000, 50)  # 60% of the 25,000 that count
    stock(toy, "SELDOM", 2_000, 5, days=119)
    stock(toy, "FIRST", 3_000, 5, days=120)  # 72%
    stock(toy, "SECOND", 2_400, 5)  # 81.6%
    stock(toy, "LOW-FLOAT", 2_600, 5, iwf=0.5)
    stock(toy, "THIN", 9_000, 1)
    ran = select(toy)
    assert ran.selected == ["FIRST", "LIQUID", "SECOND"]
    assert ran.column("reason")["SECOND"].endswith("is needed to cover 80% of KE")
    assert ran.column("reason")["THIN"].endswith("too thin to count")


def test_an_ipo_needs_three_months_and_its_value_traded_is_annualised(toy):
    for name, listed in (("IPO", "2023-10-31"), ("YOUNG", "2023-11-01")):
        days = weekdays(listed, "2024-02-01")
        columns = {"of": "frontier-listings", **at_home(toy, "KE")}
        toy.stock(name, 1.0, days=days, volume=20_000.0, shares=50 * M, **columns)
    ran = select(toy)
    assert ran.selected == ["IPO"]
    assert ran.column("value_traded")["IPO"] == near(20_000 * len(YEAR))

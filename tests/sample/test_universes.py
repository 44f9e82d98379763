"""The sample feeds every index, and gives its rules something to do."""

import csv
from datetime import date
from pathlib import Path

import numpy as np
import polars as pl
import pytest
from polars import col

from spcli.calendar.exchanges import Exchanges
from spcli.days import span

CATALOG = Path(__file__).parents[3] / "shared" / "catalog.csv"
DAY = date(2024, 1, 31)


@pytest.fixture(scope="module")
def members(sample_market, sample_tables):
    """A universe on DAY, with sizes and a year's trading in US$ millions."""
    year = sample_tables["prices"].filter(col("date").is_between(date(2023, 2, 1), DAY))
    traded = col("close") * col("volume")
    trading = year.group_by("security_id").agg(
        col("close").last(), yearly=traded.sum(), median=traded.median()
    )

    def describe(universe):
        codes = sample_market.membership(universe).on(DAY)
        counts = sample_market.share_counts(codes, DAY)
        rate = sample_market.conversion(codes, span(DAY, DAY), "USD")[0] / 1e6
        table = sample_market.securities.described(codes, DAY, "security_id", "country", "exchange")
        table = table.with_columns(rate=rate, shares=counts.shares, iwf=counts.iwf).fill_nan(None)
        return table.join(trading, on="security_id").with_columns(
            col("yearly", "median") * col("rate"),
            cap=col("close") * col("shares") * col("rate"),
            fmc=col("close") * col("shares") * col("rate") * col("iwf"),
        )

    return describe


@pytest.mark.skipif(not CATALOG.exists(), reason="the catalog of inputs is not at hand")
def test_every_input_of_the_catalog_is_there(sample_market, sample_tables):
    rows = list(csv.DictReader(CATALOG.read_text(encoding="utf-8").splitlines()))
    inputs = {name for row in rows for name in row["inputs"].split()} - {row["id"] for row in rows}
    assert inputs - sample_market.universes - set(sample_tables["series"]["series_id"]) == set()


def test_no_two_universes_are_alike(sample_market):
    found = {tuple(sample_market.membership(name).on(DAY)) for name in sample_market.universes}
    assert len(found) == len(sample_market.universes)


def test_the_us_universes_share_no_stock(sample_market):
    sizes = {"sp500": 500, "sp400": 400, "sp600": 600}
    codes = [sample_market.membership(name).on(DAY) for name in sizes]
    assert [len(part) for part in codes] == pytest.approx(list(sizes.values()), abs=10)
    assert len(np.unique(np.concatenate(codes))) == sum(map(len, codes))


def test_ossiam_has_its_history_by_march_2023(sample_market):
    exchanges = Exchanges(sample_market.geography, sample_market.folder.read("holidays"))
    days = span(sample_market.prices.first, date(2023, 3, 6))
    joint = np.array(["XBOM", "XHKG", "XTAI", "XSHG", "XKRX", "BVMF"])
    assert np.all([exchanges.are_open(np.full(len(days), e), days) for e in joint], 0).sum() >= 501


def test_ossiam_has_more_large_stocks_than_its_liquidity_filter_keeps(members):
    sizes = members("ifci")["fmc"].drop_nulls().sort(descending=True)
    assert (sizes.cum_sum() < 0.85 * sizes.sum()).sum() > 450


@pytest.mark.parametrize(
    ("observed", "effective"),
    [(date(2023, 9, 4), date(2023, 9, 18)), (date(2024, 9, 9), date(2024, 9, 23))],
)
def test_september_changes_are_announced_in_time(sample_market, observed, effective):
    ifci = sample_market.membership("ifci")
    now, expected = set(ifci.on(observed)), set(ifci.expected_on(effective, observed))
    assert expected - now
    assert now - expected


def test_every_frontier_country_has_stocks_that_pass_its_tier(members):
    total = col("cap").sum().over("country")
    passes = (
        pl.when(total > 10_000)
        .then(
            (col("fmc") >= 100) & (col("yearly") >= pl.when(total > 20_000).then(35).otherwise(10))
        )
        .otherwise(col("fmc") >= 10)
    )
    countries = (
        members("frontier-listings")
        .filter(~col("country").is_in(["GE", "KH"]))
        .with_columns(passes=passes)
        .group_by("country")
        .agg(col("cap").sum(), col("passes").sum(), covered=col("cap").filter("passes").sum())
    )
    assert len(countries) == 40
    assert countries["passes"].min() >= 4
    assert set(np.digitize(countries["cap"], [10_000, 20_000])) == {0, 1, 2}
    assert (countries["covered"] < 0.8 * countries["cap"]).any()


def test_frontier_counts_leave_a_choice(members):
    frontier = members("frontier-listings")
    assert len(frontier.filter(col("fmc") >= 50, col("yearly") >= 50)) > 200
    assert len(frontier.filter(col("country") == "VN", col("median") > 1.05)) >= 45


def test_the_african_caps_can_be_met(members):
    eligible = members("africa-offshore").filter(col("fmc") >= 200, col("median") >= 1)
    assert eligible["exchange"].n_unique() >= 4
    assert eligible.group_by("country").len()["len"].clip(upper_bound=8).sum() >= 40

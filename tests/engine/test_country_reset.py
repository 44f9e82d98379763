"""Ossiam's upkeep, on three stocks weighted by size in place of its optimiser."""

import polars as pl
import pytest

from tests.levels.pair import causes, near, path, shares
from tests.toy import Toy, day

INDEX, ASIA, LATAM = "ossiam-em-mv", "ossiam-em-asia-mv", "ossiam-em-latam-mv"
BY_SIZE = """
extends: ossiam-em-mv
screens: null
select: {highest: fmc}
weight: {by: fmc, minimum_variance: null, cap: null, group_caps: null, country_caps: null}
"""


def market(folder, first, last, india):
    """India starts at 15%."""
    toy = Toy(folder, first, last)
    toy.config(BY_SIZE, INDEX)
    toy.stock("IN1", {first: 100.0} | india, shares=15, country="IN", of="ifci")
    toy.stock("KR1", shares=60, country="KR", of="ifci")
    toy.stock("BR1", shares=25, country="BR", of="ifci")
    return toy


def run(toy, *indices):
    ran = toy.run("backtest", *(p for name in indices for p in ("--index", name)), index=INDEX)
    assert ran.status == 0, ran.stderr
    return ran


def test_india_above_18_percent_is_reset_to_15_at_the_price_dates_closes(tmp_path):
    # Observed on 2023-11-10, priced on the 13th and effective on the 17th.
    india = {"2023-11-10": 125.0, "2023-11-13": 200.0, "2023-11-16": 220.0}
    toy = market(tmp_path, "2023-09-01", "2023-12-29", india)
    assert "IN weighed 18.07%, and is reset to 15%" in run(toy, ASIA).stderr
    assert causes(toy, INDEX) == [("2023-11-20", "reweighting", None)]
    weights = dict(toy.stored("proforma/2023-11-17", INDEX)["security_id", "weight"].iter_rows())
    assert weights == near({"IN1": 0.15, "KR1": 0.6, "BR1": 0.25})
    after = {"IN1": 0.15 * 11500 / 200, "KR1": 69, "BR1": 28.75}
    assert shares(toy, "2023-11-20", INDEX) == near(after)
    assert list(path(toy, index=INDEX).values()) == near([100, 103.75, 115, 118])
    assert shares(toy, "2023-11-20", ASIA) == near({"IN1": after["IN1"], "KR1": 69})
    assert toy.level("2023-12-27", index=ASIA) == near(100 * (3300 + 6000) / 7500)


@pytest.mark.parametrize(
    "india",
    [
        {"2023-11-10": 124.0},
        {"2023-11-09": 200.0, "2023-11-10": 100.0, "2023-11-13": 200.0, "2023-12-01": 100.0},
        {"2024-02-01": 124.0},
    ],
    ids=["17.95%", "not on the day", "all three dates on one day"],
)
def test_otherwise_nothing_happens(tmp_path, india):
    toy = market(tmp_path, "2023-09-01", "2024-02-29", india)
    run(toy)
    assert causes(toy, INDEX) == []
    assert [file.stem for file in (toy.out / INDEX).glob("proforma/*.csv")] == ["2023-09-15"]


@pytest.mark.parametrize(("close", "reset"), [(200.0, True), (110.0, True), (90.0, False)])
def test_the_first_check_is_the_one_off_of_december_2020(tmp_path, close, reset):
    toy = market(tmp_path, "2020-09-01", "2020-12-31", {"2020-10-01": close})
    run(toy)
    assert causes(toy, INDEX) == [("2020-12-30", "reweighting", None)] * reset
    held = toy.run("holdings", "--date", "2020-12-29", "--open", index=INDEX)
    assert held.column("weight")["IN1"] == near(0.15 if reset else 1350 / 9850)


def test_rebalance_shows_a_reweighting_only_with_a_history(tmp_path):
    toy = market(tmp_path, "2023-09-01", "2023-11-14", {"2023-11-01": 200.0})
    assert set(toy.run("rebalance", index=INDEX).table["effective_date"]) == {day("2023-09-15")}
    run(toy)
    assert set(toy.run("rebalance", index=INDEX).table["effective_date"]) == {day("2023-11-17")}


def test_a_sub_index_stands_still_in_every_currency_while_its_region_is_empty(tmp_path):
    toy = market(tmp_path, "2023-03-01", "2024-03-28", {})
    toy.leaves("BR1", "2023-06-01")  # held to September
    later = {"2023-03-01": 10.0, "2023-12-01": 50.0, "2024-03-20": 55.0}
    toy.stock("MX1", later, country="MX", of=None)
    toy.add("membership", universe="ifci", security_id="MX1", added="2023-10-02")
    toy.rates("EUR", {"2023-03-01": 1.0, "2023-08-01": 0.9, "2023-12-01": 0.5})
    assert "holds no stock from 2023-09-15" in run(toy, LATAM).stderr
    assert path(toy, "NTR", index=LATAM) == near({"2023-03-17": 100, "2024-03-20": 110})
    in_euros = {"2023-03-17": 100, "2023-08-01": 90, "2024-03-20": 99}
    assert path(toy, "NTR", "EUR", index=LATAM) == near(in_euros)
    days = [set(toy.stored("levels", name)["date"]) for name in (INDEX, LATAM)]
    assert days[0] == days[1]
    assert toy.run("holdings", "--date", "2023-12-01", index=LATAM).table.is_empty()


def test_a_sub_index_may_start_empty(tmp_path):
    toy = market(tmp_path, "2023-09-01", "2023-10-31", {})
    toy.leaves("BR1", "2023-09-02")
    run(toy, LATAM)
    assert toy.stored("levels", LATAM).select(pl.col("level").unique()).item() == 100


def test_a_sub_index_leaves_out_what_is_spun_off_in_another_region(tmp_path):
    toy = market(tmp_path, "2023-09-01", "2023-10-31", {"2023-10-17": 80.0})
    toy.stock("MX1", {"2023-10-17": 20.0}, country="MX", of=None)
    toy.action("2023-10-17", "IN1", "spin_off", ratio=1, other_id="MX1")
    run(toy, ASIA, LATAM)
    for name in (INDEX, ASIA, LATAM):
        assert path(toy, index=name) == near({"2023-09-15": 100})
    assert causes(toy, LATAM) == []


def test_a_stock_that_enters_a_sub_index_is_paid_on_the_shares_of_the_ex_date(tmp_path):
    toy = market(tmp_path, "2023-09-01", "2023-10-31", {"2023-10-03": 99.0, "2023-10-05": 49.5})
    described = {"country": "BR", "exchange": "TOYX", "currency": "USD"}
    toy.add("securities", security_id="IN1", valid_from="2023-10-02", **described)
    toy.action("2023-10-03", "IN1", "dividend", amount=1)  # Shanghai is closed all week
    toy.action("2023-10-05", "IN1", "split", ratio=2)
    run(toy, LATAM)
    assert path(toy, "TR", index=LATAM) == near({"2023-09-15": 100})

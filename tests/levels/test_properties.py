"""What holds on any market, shown on random ones with an index of each kind of maintenance."""

import time
from copy import deepcopy
from datetime import date
from pathlib import Path

import polars as pl
import pytest

from tests.random_market import INDICES, LAUNCH, RandomMarket
from tests.toy import day, files_of, spidx

CAUSES = {
    *("rebalance", "reweighting", "share_update", "special_dividend", "rights", "spin_off"),
    *("merger", "delisting", "left_universe", "parent_change"),
}


@pytest.fixture(scope="module")
def market(tmp_path_factory):
    market = RandomMarket(tmp_path_factory.mktemp("random"), seed=2)
    market.run_all("backtest", "--from", LAUNCH)
    return market


def test_no_event_moves_the_level_by_itself(tmp_path):
    seen = set()
    for seed in range(4):
        still = RandomMarket(tmp_path / str(seed), seed, still=True)
        still.run_all("backtest", "--from", LAUNCH)
        for index in INDICES:
            levels = still.stored("levels", index).filter(return_type="TR")["level"]
            assert levels.to_list() == pytest.approx([100] * len(levels), rel=1e-12), (seed, index)
            seen |= set(still.stored("events", index)["cause"])
    assert seen == CAUSES


def test_nights_that_know_only_the_past_equal_the_backtest(market, tmp_path):
    market.known_on(day(LAUNCH)).run_all("backtest", "--from", LAUNCH, out=tmp_path)
    around_reviews = ["02-09", "02-15", "03-08", "03-12", "03-15", "03-18", "04-12", "04-30"]
    for tonight in (day(f"2024-{each}") for each in around_reviews):
        market.known_on(tonight).run_all("level", "--date", tonight, out=tmp_path)
    assert files_of(tmp_path) == files_of(market.out)


def test_other_data_after_a_day_changes_nothing_up_to_it(market, tmp_path):
    today = date(2024, 3, 12)  # a rebalance is waiting
    market.known_on(today).run_all("backtest", "--from", LAUNCH, out=tmp_path / "one")
    other = market.known_on(today)
    other.rows = deepcopy(other.rows)
    later = [row for row in market.rows["prices"] if row["date"] > today]
    names = [row["security_id"] for row in other.rows["membership"][:16]]
    other.rows["prices"] += [r | {"close": 7.0} for r in later if r["security_id"] in names]
    for name, kind in zip(names, ["split", "merger", "delisting"] * 2, strict=False):
        other.action("2024-03-13", name, kind, ratio=5.0)
    other.add("shares", date="2024-03-13", security_id=names[7], shares=1.0, iwf=1.0)
    other.rows["membership"][8]["removed"] = date(2024, 3, 13)
    other.run_all("backtest", "--from", LAUNCH, "--to", today, out=tmp_path / "other")
    ours, theirs = files_of(tmp_path / "one"), files_of(tmp_path / "other")
    differing = {name for name in {*ours, *theirs} if ours.get(name) != theirs.get(name)}
    assert {Path(name).stem for name in differing} == {"upcoming"}  # which is about the next open
    for index in INDICES:
        early = pl.read_parquet(tmp_path / "one" / index / "levels.parquet")
        assert early.equals(market.stored("levels", index).filter(pl.col("date") <= today))


def test_row_order_and_time_zone_change_no_byte(market, tmp_path, monkeypatch):
    shuffled = market.known_on(date.max)
    for table, rows in shuffled.rows.items():
        shuffled.rows[table] = [rows[i] for i in market.random.permutation(len(rows))]
    with monkeypatch.context() as patched:
        patched.setenv("TZ", "Pacific/Kiritimati")
        time.tzset()
        shuffled.run_all("backtest", "--from", LAUNCH, out=tmp_path)
    time.tzset()
    assert files_of(tmp_path) == files_of(market.out)


@pytest.mark.parametrize("index", INDICES)
def test_the_holdings_of_a_past_day_give_its_level_at_the_close_and_the_next_open(market, index):
    market.write()
    folders = ("--data", market.data, "--configs", market.configs, "--out", market.out)
    levels = market.stored("levels", index).filter(return_type="PR", currency="USD")
    busiest = market.stored("events", index)["after_close_of"].mode().min()
    today, tomorrow = levels.filter(pl.col("date") >= busiest).head(2).to_dicts()
    for flags, divisor in (((), today["divisor"]), (("--open",), tomorrow["divisor"])):
        held = spidx("holdings", "--index", index, *folders, "--date", busiest, *flags).table
        assert held["market_value"].sum() / divisor == pytest.approx(today["level"], rel=1e-12)


def test_a_sub_index_keeps_a_spin_off_of_a_spin_off_from_one_closure(tmp_path):
    still = RandomMarket(tmp_path, seed=183, still=True)  # on 2024-02-01 and 02-05
    still.run_all("backtest", "--from", LAUNCH, "--to", "2024-02-06")
    assert still.level("2024-02-05", "TR", index="joint-asia") == pytest.approx(100, rel=1e-12)

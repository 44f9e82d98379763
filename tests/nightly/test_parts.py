"""Tables as folders of parts: a night reads the recent ones, and still equals the backtest."""

import shutil
from datetime import date

import numpy as np
import polars as pl
import pytest

from spcli.market import folder as folders
from tests.toy import Toy, day, files_of, spidx, weekdays

CONFIG = """
name: Calm
universe: toy
schedule: {months: [1, 7], reference: first friday, price: second friday, effective: third friday}
volatility: {months: 6}
screens: {liquidity: {measure: advt, months: 3, currency: USD, min: 1}}
select: {lowest: volatility, count: 4}
weight: {by: inverse_volatility}
"""


class Parted(Toy):
    """Prices in a part for each month. A is suspended across a split, for over a year."""

    def __init__(self, folder):
        super().__init__(folder, "2022-01-03", "2024-07-31")
        random = np.random.default_rng(3)
        for name in "ABCDEF":
            closes = 100 * np.exp(
                random.normal(0, 0.004 if name == "A" else 0.02, len(self.days)).cumsum()
            )
            gap = [name == "A" and date(2024, 1, 25) < d < date(2024, 6, 20) for d in self.days]
            self.stock(name, np.where(gap, None, closes))
        self.action("2024-02-05", "A", "split", ratio=1.1)
        self.config(CONFIG)
        self.write()

    def write(self):
        super().write()
        self.prices = pl.read_parquet(self.data / "prices.parquet")
        (self.data / "prices.parquet").unlink()

    def arrive(self, through, prices=None):
        (self.data / "prices").mkdir(exist_ok=True)
        rows = (self.prices if prices is None else prices).filter(pl.col("date") <= day(through))
        for (month,), part in rows.group_by(pl.col("date").dt.strftime("%Y-%m")):
            path = self.data / "prices" / f"{month}.parquet"
            if not (path.exists() and pl.read_parquet(path).equals(part)):
                part.write_parquet(path)

    def night(self, *arguments):
        ran = self.run("level", *arguments, write=False)
        assert ran.status == 0, ran.stderr
        return ran

    def equals_the_backtest(self):
        other = self.folder / "backtest"
        shutil.rmtree(other, ignore_errors=True)
        assert self.run("backtest", "--out", other, write=False).status == 0
        return files_of(other) == files_of(self.out)


@pytest.fixture
def market(tmp_path, monkeypatch):
    monkeypatch.setenv("SPIDX_CACHE", str(tmp_path / "cache"))
    market = Parted(tmp_path)
    market.arrive("2024-06-10")
    market.night()
    return market


@pytest.fixture
def opened(monkeypatch):
    names, real = set(), folders.scan_files

    def scan_files(paths, table, *rest):
        names.update(path.stem for path in paths if path.parent.name == table.name)
        return real(paths, table, *rest)

    monkeypatch.setattr(folders, "scan_files", scan_files)
    return names


def test_a_night_reads_only_the_recent_parts(market, opened):
    market.arrive("2024-06-11")
    market.night()
    assert opened == {"2024-04", "2024-05", "2024-06"}
    assert market.equals_the_backtest()


def test_a_review_reads_back_as_far_as_it_needs(market, opened):
    for night in ("2024-06-28", "2024-07-12", "2024-07-31"):
        market.arrive(night)
        market.night()
    assert min(opened) == "2023-01"  # to the checkpoint before its window
    assert market.equals_the_backtest()


def test_a_rewritten_part_is_noticed(market):
    wrong = (pl.col("security_id") == "B") & (pl.col("date") == date(2023, 3, 7))
    market.arrive("2024-06-11", market.prices.with_columns(close=pl.col("close") + wrong))
    assert "prices: changed since publication, for B on 2023-03-07." in market.night().stderr
    market.arrive("2024-06-12")
    assert "changed since" not in market.night().stderr
    assert market.equals_the_backtest()


def test_an_old_close_in_a_new_part_is_noticed(market):
    late = pl.DataFrame({"date": [date(2024, 3, 1)], "security_id": "A", "close": 90.0})
    late.write_parquet(market.data / "prices" / "late.parquet")
    assert "for A on 2024-03-01." in market.night().stderr


def test_a_corrected_old_split_reaches_the_carried_close(market):
    market.rows["actions"][0]["ratio"] = 1.15
    market.write()
    market.night("--restate-from", "2024-02-05")
    shutil.rmtree(market.out / "toy-index/superseded")
    market.arrive("2024-06-11")
    market.night()
    assert market.equals_the_backtest()


def test_a_new_listing_keeps_the_checkpoint(market, opened):
    market.stock("0-FIRST", days=weekdays("2024-06-11", "2024-07-31"))
    market.write()
    market.arrive("2024-06-12")
    market.night()
    assert min(opened) == "2024-04"
    assert market.equals_the_backtest()


def test_a_damaged_cache_costs_only_time(market, tmp_path):
    entries = [path for path in (tmp_path / "cache/parts").rglob("*") if path.is_file()]
    for path in entries:
        path.write_bytes(path.read_bytes()[:-40] + bytes(40))
    market.arrive("2024-06-11")
    market.night()
    assert len(entries) > 2
    assert market.equals_the_backtest()


def test_the_old_parts_of_a_small_table_are_read_once(tmp_path, opened, monkeypatch):
    monkeypatch.setenv("SPIDX_CACHE", str(tmp_path / "cache"))
    (tmp_path / "fx").mkdir()

    def add(count, rate):
        row = {"date": [date(2024, 1, 1) + np.timedelta64(count, "D").item()], "currency": "EUR"}
        pl.DataFrame(row | {"per_usd": rate}).write_parquet(tmp_path / f"fx/{count:02}.parquet")

    def total():
        opened.clear()
        return folders.DataFolder(tmp_path).read("fx")["per_usd"].sum()

    for count in range(33):
        add(count, 1.0)
    assert (total(), len(opened)) == (33, 33)
    assert (total(), opened) == (33, {"32"})
    add(5, 2.0)
    assert total() == 34


def test_a_year_of_real_nights_equals_the_backtest(real_data, tmp_path, monkeypatch):
    """Each night sees only the prices, actions and membership changes known by then."""
    monkeypatch.setenv("SPIDX_CACHE", str(tmp_path / "cache"))
    data, start, end = tmp_path / "data", date(2020, 12, 31), date(2021, 12, 31)
    (data / "prices").mkdir(parents=True)
    shutil.copy(real_data / "us/securities.parquet", data)
    prices, actions, members = (
        pl.read_parquet(real_data / f"us/{name}.parquet")
        for name in ("prices", "actions", "membership")
    )

    def arrive(today, rows):
        rows.write_parquet(data / f"prices/{today}.parquet")
        actions.filter(pl.col("ex_date") <= today).write_parquet(data / "actions.parquet")
        known = members.with_columns(removed=pl.when(pl.col("removed") <= today).then("removed"))
        known.filter(pl.col("added") <= today).write_parquet(data / "membership.parquet")

    def run(command, *arguments, data=data, out="nights"):
        folders = ("--data", data, "--out", tmp_path / out)
        ran = spidx(command, "--index", "sp500-low-vol", *folders, *arguments)
        assert ran.status == 0 and "changed since" not in ran.stderr, ran.stderr
        return files_of(tmp_path / out) if command == "backtest" else None

    for name in ("fx", "series"):
        shutil.copy(real_data / f"us/{name}.parquet", data)
    arrive(start, prices.filter(pl.col("date").is_between(date(2019, 1, 1), start)))
    run("backtest", "--from", "2020-11-01")
    year = prices.filter(pl.col("date").is_between(start, end, closed="right")).sort("date")
    for (today,), rows in year.partition_by("date", as_dict=True).items():
        arrive(today, rows)
        run("level")
    nights = files_of(tmp_path / "nights")
    assert nights == run("backtest", "--from", "2020-11-01", out="same data")
    whole = run("backtest", "--from", "2020-11-01", "--to", end, data=real_data / "us", out="whole")
    for name in ("levels.parquet", "events.parquet", "positions.parquet"):
        assert nights[f"sp500-low-vol/{name}"] == whole[f"sp500-low-vol/{name}"]


def test_an_unknown_id_that_is_put_right_is_no_longer_reported(market, tmp_path):
    shutil.rmtree(tmp_path / "cache")  # so that the checkpoints are made while it is there
    part = market.data / "prices" / "extra.parquet"
    pl.DataFrame({"date": [date(2024, 6, 10)], "security_id": "TYPO", "close": 9.0}).write_parquet(
        part
    )
    assert "TYPO" in market.night().stderr
    part.unlink()
    market.arrive("2024-06-11")
    assert "TYPO" not in market.night().stderr

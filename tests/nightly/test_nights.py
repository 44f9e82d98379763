import polars as pl
import pytest

from tests.levels.pair import AFTER, EFFECTIVE, EVE, EX, backtest, close, configure, moves, pair
from tests.toy import day, files_of


def test_running_again_changes_nothing(toy):
    pair(toy)
    backtest(toy)
    before = [(path, path.stat().st_mtime_ns) for path in (toy.out / "toy-index").rglob("*")]
    ran = toy.run("level")
    assert ran.table.is_empty()
    assert "up to date, through 2024-04-30" in ran.stderr
    assert all(path.stat().st_mtime_ns == written for path, written in before)


def test_quiet_prints_nothing(toy):
    pair(toy, moves(EX, None, AFTER, 100))
    ran = toy.run("level", "--quiet")
    assert (ran.status, ran.stdout, ran.stderr) == (0, b"", "")


@pytest.mark.parametrize("holiday", ["2024-02-10", "2024-02-12"])
def test_a_holiday_after_the_last_prices(toy, holiday):
    pair(toy)
    close(toy, "2024-02-12")
    toy.rows["prices"] = [row for row in toy.rows["prices"] if row["date"] <= day("2024-02-09")]
    backtest(toy)
    before, ran = files_of(toy.out), toy.run("level", "--date", holiday)
    assert ran.status == 0
    assert f"{holiday} is a holiday" in ran.stderr
    assert files_of(toy.out) == before


def two_exchanges(toy, b, **of_b):
    toy.add("exchanges", exchange="TOYY", country="GB")
    toy.stock("A")
    toy.stock("B", b, exchange="TOYY", **of_b)
    configure(toy)
    backtest(toy, "--to", "2024-02-01")


def test_late_prices_are_refused_and_then_taken(toy):
    two_exchanges(toy, moves(EX, None))
    ran = toy.run("level", "--date", AFTER)
    assert ran.status == 3
    assert f"TOYY was open on {EX}, but has no prices" in ran.stderr
    assert "--closed TOYY" in ran.stderr
    assert toy.stored("levels")["date"].max() == day(EVE)

    toy.add("prices", date=EX, security_id="B", close=110.0)
    ran = toy.run("level", "--date", EX, "--strict")
    assert ran.table["level"].to_list() == [1050] * 3


def test_an_unplanned_closure_goes_on_by_flag_or_by_holiday(toy):
    two_exchanges(toy, moves(EX, None))
    ran = toy.run("level", "--date", EX, "--closed", "toyy")
    assert (ran.status, toy.level(EX)) == (0, 1000)
    assert f"B on {EX}: stale price" in ran.stderr
    close(toy, AFTER, exchange="TOYY")
    assert toy.run("level", "--date", AFTER, "--strict").status == 0


def test_an_earlier_gap_is_carried_as_in_a_backtest(toy):
    two_exchanges(toy, moves(EX, None, AFTER, 100))
    ran = toy.run("level", "--date", AFTER)
    assert (ran.status, toy.level(EX)) == (0, 1000)
    assert f"B on {EX}: stale price" in ran.stderr


@pytest.mark.parametrize("amount", [None, 90.0])
def test_an_exchange_whose_last_stock_has_gone_is_not_waited_for(toy, amount):
    two_exchanges(toy, moves(EX, None))
    toy.action(EX, "B", "delisting", amount=amount)
    assert toy.run("level", "--date", AFTER).status == 0


def test_the_pro_forma_and_the_coming_events_are_refreshed_each_night(toy):
    pair(toy, moves("2024-03-13", 50))
    toy.stock("OTHER", of=None)
    toy.action("2024-03-13", "A", "split", ratio=2.0)  # known at the close before
    toy.action("2024-03-20", "B", "dividend", amount=1.0, announced="2024-03-12")
    toy.action("2024-03-20", "OTHER", "dividend", amount=1.0, announced="2024-03-01")
    toy.leaves("B", "2024-04-02", announced=day("2024-03-13"))
    backtest(toy, "--to", EVE)

    def night(on):
        assert toy.run("level", "--date", on).status == 0
        events = toy.stored("upcoming")
        assert len(pl.read_csv(toy.out / "toy-index/upcoming.csv")) == len(events)
        shares = toy.stored(f"proforma/{EFFECTIVE}")["index_shares"].to_list()
        return shares, [f"{d:%m-%d} {e} {s}" for d, e, s in events[:, 1:4].iter_rows()]

    review, dividend = "03-15 rebalance None", "03-20 dividend B"
    assert night("2024-03-11") == ([10, 10], [review])
    assert night("2024-03-12") == ([10, 10], ["03-13 split A", review, dividend])
    assert night("2024-03-13") == ([20, 10], [review, dividend, "04-02 leaves_universe B"])

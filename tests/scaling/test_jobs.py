"""--jobs: the order of the tasks, with workers in this process, and then real ones."""

import os
import pickle
import signal
import subprocess
import sys
from concurrent.futures import Future
from contextlib import ExitStack
from pathlib import Path

import polars as pl
import psutil
import pytest

from spcli.cli.messages import Messages
from spcli.cli.session import Session
from spcli.engine import batch
from spcli.engine.runner import Outcome
from spcli.scaling import pool, worker
from spcli.store.folder import Store
from tests.scaling.family import CHILD, IDS, RULES, arguments, trace
from tests.toy import files_of, spidx

BACKTEST = ("backtest", "--from", "2024-02-01", "--to", "2024-03-20")


class LastFirst:
    """The worst order that workers can take: the latest task to start is the first to be done."""

    def __init__(self, size):
        self.orders = {}

    def start(self, order):
        self.orders[future := Future()] = pickle.dumps(order)
        return future

    def over(self):
        return list(self.orders)[-1:]

    def finish(self, future):
        worker._opened.clear()  # as if each task had another worker
        return pickle.loads(pickle.dumps(worker.work(pickle.loads(self.orders.pop(future)))))

    def close(self):
        assert not self.orders


@pytest.fixture
def two_cores(monkeypatch):
    monkeypatch.setattr(pool, "cores", lambda: 2)


@pytest.fixture
def backwards(monkeypatch, two_cores):
    monkeypatch.setattr(pool, "Pool", LastFirst)


def same_as_serial(market, *commands, **where):
    serial = trace(market, *commands, **where)
    assert trace(market, *commands, more=["--jobs", 2], **where) == serial
    return serial


def test_every_command_gives_the_same_bytes_in_any_order(market, backwards):
    reviews = [(name, "--date", "2024-04-15") for name in ("select", "weight", "rebalance")]
    ran, files = same_as_serial(market, BACKTEST, *reviews, ("level",))
    assert [each.status for each in ran] == [0] * 5
    assert {name.partition("/")[0] for name in files} == set(IDS)


def test_a_parent_runs_unasked_and_prints_no_rows(market, backwards):
    (ran,), files = same_as_serial(market, BACKTEST, index="t-c*")
    assert set(ran.table["index"]) == {"t-child", "t-composite"}
    assert "t-parent/levels.parquet" in files


def test_a_child_looks_back_into_a_stored_parent_that_has_a_review_pending(market, backwards):
    for config in market.configs.iterdir():
        config.write_text(config.read_text().replace("second friday", "second thursday"))
    command = ("backtest", "--from", "2024-02-01", "--to", "2024-04-12")  # the day after
    assert same_as_serial(market, command, index="t-child")[0][0].status == 0


def test_given_constituents_reach_the_workers(market, backwards):
    rules = CHILD.format(count="3, buffer: {enter: 0.4, stay: 2}")
    market.config(rules, "t-child")
    held = set()
    for names in ("S0\nS1\nS2\nS3", "S4\nS5\nS6\nS7"):
        (current := market.folder / "current.csv").write_text(f"security_id\n{names}\n")
        (ran,), _ = same_as_serial(market, ("rebalance", "--current", current), index="t-child")
        held.add(frozenset(ran.table.filter(pl.col("weight") > 0)["security_id"]))
    assert len(held) == 2


def test_a_failure_stops_only_its_descendants(market, backwards):
    market.config(
        RULES.format(universe="toy", count=6).replace("by: fmc", "by: fmc, cap: 0.1"), "t-parent"
    )
    market.config("name: [", "t-other")
    (ran,), files = same_as_serial(market, BACKTEST)
    assert ran.status == 4
    assert "t-child: Its parent t-parent failed" in ran.stderr
    assert "4 of 5 indices failed" in ran.stderr
    assert {name.partition("/")[0] for name in files} == {"t-alone"}


def test_strict_fails_only_the_indices_that_read_the_doubted_table(market, backwards):
    market.add("prices", date="2024-01-02", security_id="STRAY", close=1.0)
    for position, day in enumerate(market.days):
        market.add("series", date=day, series_id="line", value=100.0 + position)
    market.write()
    market.config("name: Fee\nkind: derived\nunderlying: line\ndecrement: {fee: 0.01}", "t-series")
    (ran,), files = same_as_serial(market, (*BACKTEST, "--strict"))
    assert "STRAY not in the securities table" in ran.stderr
    assert {name.partition("/")[0] for name in files} == {"t-series"}, ran.stderr


def test_more_jobs_than_cores_are_cut(market, backwards):
    ran = spidx(*arguments(market, "select", "--jobs", 64))
    assert "--jobs 64 is cut to 2" in ran.stderr


def test_real_workers_give_the_same_bytes(market, two_cores):
    (ran,), _ = same_as_serial(market, BACKTEST)
    assert ran.status == 0


def threads_or_death(index):
    if index.id == "t-child":
        os.kill(os.getpid(), signal.SIGKILL)
    return Outcome(pl.DataFrame({"threads": [pl.thread_pool_size()], "process": [os.getpid()]}))


def test_workers_share_the_cores_and_one_that_dies_fails_only_its_index(market, monkeypatch):
    monkeypatch.setattr(pool, "cores", lambda: 6)
    session = Session(Messages(), ("t-*",), configs=market.configs, data=market.data, jobs=2)
    results = session.run(batch.reading(session.workspace, IDS, threads_or_death))
    assert "was killed" in str(results.pop(1).error)
    found = pl.concat(result.outcome.table for result in results)
    assert found["threads"].to_list() == [3] * 4
    assert os.getpid() not in found["process"]


@pytest.mark.skipif(pool.cores() < 2, reason="needs two cores")
@pytest.mark.parametrize("stop", ["ctrl-c", "SIGTERM", "SIGKILL"])
def test_no_worker_outlives_a_stopped_run(market, stop):
    command = [sys.executable, "-m", "spcli", *arguments(market, *BACKTEST, "--jobs", 2, "--wait")]
    with Store(market.out).lock("t-alone"):
        process = psutil.Popen(
            command,
            stderr=subprocess.PIPE,
            text=True,
            cwd=Path(__file__).parents[2],
            start_new_session=True,
        )
        with process.stderr, ExitStack() as stack:
            stack.push(lambda failure, *_: failure and os.killpg(process.pid, signal.SIGKILL))
            assert "Waiting for another run" in process.stderr.readline()
            assert len(process.children()) >= 2
            if stop == "ctrl-c":
                os.killpg(process.pid, signal.SIGINT)  # as a terminal does
            else:
                process.send_signal(getattr(signal, stop))
            said = process.stderr.read()  # it ends once the workers, who share it, are gone
        assert process.wait() == {"ctrl-c": 130, "SIGTERM": 143, "SIGKILL": -9}[stop]
    if stop != "SIGKILL":
        assert said.startswith("error: Stopped.")
        assert len(said.splitlines()) == 1
        assert not list(market.out.glob(".*.draft"))
    assert spidx(*arguments(market, *BACKTEST)).status == 0
    resumed = files_of(market.out)
    market.out.rename(market.folder / "resumed")
    assert resumed == trace(market, BACKTEST)[1]

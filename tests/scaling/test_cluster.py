"""A Dask scheduler and its workers, as processes on loopback."""

import os
import re
import socket
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from pathlib import Path

import pytest

from spcli.scaling import cluster as clustering
from spcli.store.folder import Store
from tests.scaling.family import IDS, arguments, trace
from tests.toy import spidx

HERE = Path(__file__).parent
ON_LOOPBACK = ("--host", "127.0.0.1", "--dashboard-address", "127.0.0.1:0", "--no-dashboard")
EARLY = ("backtest", "--from", "2024-02-01", "--to", "2024-03-20")
WHOLE = ("backtest", "--from", "2024-02-01")
STALL = """
import threading
from spcli.engine.batch import Task

def stall(task, workspace):
    print("Working on", task.index, flush=True)
    threading.Event().wait()

Task.run = stall
"""


class Dask:
    def __init__(self, folder, stack, s3_port):
        self._folder, self._stack = folder, stack
        self._environment = {
            "PATH": os.environ["PATH"],
            "HOME": str(folder),
            "PYTHONPATH": os.pathsep.join([str(HERE / "loopback"), str(HERE.parents[1])]),
            "SPIDX_CACHE": str(folder / "cache"),
            "OPENBLAS_NUM_THREADS": "1",
            "AWS_ENDPOINT_URL": f"http://127.0.0.1:{s3_port}",
            "AWS_ACCESS_KEY_ID": "dummy-id",
            "AWS_SECRET_ACCESS_KEY": "dummy-secret",
            "AWS_DEFAULT_REGION": "us-east-1",
            "AWS_EC2_METADATA_DISABLED": "true",
        }
        self.scheduler = self._start("scheduler", "--port", "0")
        self.address = awaited(self.scheduler, r"Scheduler at:\s+(tcp://127.0.0.1:\d+)")[1]
        self.option = ("--scheduler", self.address)

    def worker(self, *more):
        worker = self._start("worker", self.address, "--nthreads", "1", "--no-nanny", *more)
        awaited(worker, "Registered to")
        return worker

    def _start(self, *words):
        log = self._folder / f"{len(list(self._folder.iterdir()))}.log"
        with log.open("w") as output:
            process = subprocess.Popen(
                [sys.executable, "-m", "dask", *words, *ON_LOOPBACK],
                stdout=output,
                stderr=output,
                cwd=self._folder,
                env=self._environment,
            )
        process.log = log
        self._stack.callback(process.wait)
        self._stack.callback(process.kill)
        return process


def awaited(process, pattern):
    deadline = time.monotonic() + 120
    while not (found := re.search(pattern, process.log.read_text())):
        assert process.poll() is None and time.monotonic() < deadline, process.log.read_text()
        time.sleep(0.05)
    return found


@pytest.fixture(scope="module")
def dask(tmp_path_factory, port):
    with ExitStack() as stack:
        dask = Dask(tmp_path_factory.mktemp("dask"), stack, port)
        dask.worker()
        yield dask


@pytest.fixture(autouse=True)
def patient(monkeypatch):
    monkeypatch.setattr(clustering, "SECONDS_TO_CONNECT", 60)  # for a busy machine
    monkeypatch.setattr(clustering, "SECONDS_WITHOUT_WORKERS", 0)


def test_a_worker_killed_in_mid_run_changes_no_byte(market, dask):
    doomed = dask.worker("--preload", STALL)
    with ThreadPoolExecutor() as thread:
        killing = thread.submit(lambda: (awaited(doomed, "Working on t-"), doomed.kill()))
        remote = trace(market, WHOLE, more=dask.option)
        killing.result()
    assert remote == trace(market, WHOLE)
    assert {name.partition("/")[0] for name in remote[1]} == set(IDS)


def test_the_client_alone_has_the_configs_and_the_stored_results(market, dask, monkeypatch):
    monkeypatch.chdir(market.folder)  # which is not the workers' folder
    market.configs, market.out, market.data = Path("configs"), Path("out"), Path("data")
    later = ("backtest", "--from", "2024-04-01")
    commands = (EARLY, WHOLE, later, (*later, "--force"))
    ran, files = local = trace(market, *commands, index="t-c*")
    assert trace(market, *commands, more=dask.option, index="t-c*") == local
    assert [each.status for each in ran] == [0, 0, 2, 0]
    assert "t-child/superseded/1/levels.parquet" in files


def test_workers_read_from_s3_themselves(market, dask, bucket, monkeypatch):
    monkeypatch.setattr("spcli.scaling.mirror.cache_folder", lambda: market.folder / "cache")
    assert trace(market, WHOLE, more=dask.option, data=bucket.address) == trace(market, WHOLE)
    copied = {path.name for path in (market.folder / "cache").rglob("*.parquet")}
    assert "membership.parquet" in copied and "prices.parquet" not in copied


def test_a_worker_sees_data_that_changed_since_the_last_run(market, dask):
    before = trace(market, WHOLE, more=dask.option, index="t-parent")
    market.rows["prices"] = [row | {"close": row["close"] + 50} for row in market.rows["prices"]]
    market.write()
    after = trace(market, WHOLE, more=dask.option, index="t-parent")
    assert before != after == trace(market, WHOLE, index="t-parent")


def test_a_sweep_prints_the_same(market, dask):
    places = ("--data", market.data, "--configs", market.configs)
    sweep = ("sweep", "--index", "t-child", *places, "--set", "weight.cap=0.1,0.34,null")
    assert spidx(*sweep, *dask.option) == (local := spidx(*sweep))
    assert (local.status, len(local.stdout.splitlines())) == (4, 3)


def test_the_client_takes_the_lock(market, dask):
    with Store(market.out).lock("t-alone"):
        ran = spidx(*arguments(market, *WHOLE, *dask.option))
    assert ran.status == 5
    assert "1 of 5 indices failed" in ran.stderr


def test_a_worker_of_another_version_is_refused(market, dask, monkeypatch):
    monkeypatch.setattr(clustering, "__version__", "0.0.0")
    ran = spidx(*arguments(market, *WHOLE, *dask.option))
    assert ran.status == 2
    assert "has spidx" in ran.stderr


def test_a_cluster_without_workers_or_a_scheduler_that_goes_away_is_an_error(
    market, tmp_path, port, monkeypatch
):
    with ExitStack() as stack:
        dask, start = Dask(tmp_path, stack, port), clustering.Cluster.start

        idle = spidx(*arguments(market, *WHOLE, *dask.option))

        def start_and_lose(cluster, order):
            future = start(cluster, order)
            cluster._client._timeout = 0.5  # for its attempts to reconnect
            dask.scheduler.kill()
            return future

        monkeypatch.setattr(clustering.Cluster, "start", start_and_lose)
        ran = spidx(*arguments(market, *WHOLE, *dask.option))
    assert (idle.status, ran.status) == (2, 2)
    assert "has had no workers" in idle.stderr
    assert "5 of 5 indices failed" in ran.stderr
    assert f"t-parent: The scheduler at {dask.address} went away" in ran.stderr


def test_an_unreachable_scheduler_is_a_clear_error(market, monkeypatch):
    monkeypatch.setattr(clustering, "SECONDS_TO_CONNECT", 0.2)
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        address = f"127.0.0.1:{closed.getsockname()[1]}"
        ran = spidx(*arguments(market, *WHOLE, "--scheduler", address))
        odd = spidx(*arguments(market, *WHOLE, "--scheduler", f"odd://{address}"))
        both = spidx(*arguments(market, *WHOLE, "--scheduler", address, "--jobs", 2))
    assert (ran.status, odd.status, both.status) == (2, 2, 2)
    assert f"No Dask scheduler answers at {address}" in ran.stderr
    assert "Write it as tcp://HOST:PORT" in odd.stderr
    assert "no --jobs" in both.stderr

import errno
import os
import random
import resource
import shutil
import signal
import subprocess
import sys
import threading
import time
from functools import partial

import pytest

from spcli.store import atomic
from spcli.store.folder import Store
from tests.levels.pair import EVE, NEXT, backtest, moves, pair
from tests.toy import files_of

STEPS = [
    (atomic, "_write"),
    (atomic, "_rename"),
    (atomic, "_exchange"),
    (os, "fsync"),
    (os, "link"),
]


@pytest.fixture
def night(toy, tmp_path):
    """A stored history, and the states before and after a night that takes in a rebalance."""
    pair(toy, moves("2024-02-20", 104, "2024-03-12", 97))
    backtest(toy, "--to", EVE)
    shutil.copytree(toy.out, tmp_path / "before")
    old = files_of(toy.out)
    assert toy.run("level", "--date", NEXT).status == 0
    new = files_of(toy.out)
    restore(toy, tmp_path / "before")
    return old, new


def restore(toy, state):
    shutil.rmtree(toy.out)
    shutil.copytree(state, toy.out)


def as_read(toy):
    stored = Store(toy.out).read("toy-index")
    return {f"toy-index/{name}": stored.content(name) for name in stored.names()}


def level(toy):
    return toy.run("level", "--date", NEXT, write=False)


def command(toy, *more):
    folders = ["--data", toy.data, "--configs", toy.configs, "--out", toy.out]
    return [sys.executable, "-m", "spcli", "level", "--index", "toy-index", *folders, *more]


def around_each_step(patch, act):
    one_at_a_time = threading.RLock()

    def step(real, name, *arguments):
        with one_at_a_time:
            act(name, arguments)
            result = real(*arguments)
            act(name, arguments)
        return result

    for module, name in STEPS:
        patch.setattr(module, name, partial(step, getattr(module, name), name))


@pytest.mark.parametrize("can_swap", [True, False], ids=["one swap", "two renames"])
def test_a_stop_at_any_step_leaves_the_old_state_or_the_new(toy, night, tmp_path, can_swap):
    """Each state is the disk as a kill would leave it, with no chance to clean up."""
    states, seen = [], set()

    def photograph(*_):
        if (content := tuple(files_of(toy.out).items())) not in seen:
            seen.add(content)
            states.append(shutil.copytree(toy.out, tmp_path / f"state-{len(states)}"))

    with pytest.MonkeyPatch.context() as patch:
        if not can_swap:
            patch.setattr(atomic, "_exchange", lambda *_: False)
        around_each_step(patch, photograph)
        assert level(toy).status == 0
    assert len(states) > 10
    outcomes = set()
    for state in states:
        restore(toy, state)
        outcomes.add(night.index(as_read(toy)))
        assert level(toy).status == 0
        assert files_of(toy.out) == night[1]
    assert outcomes == {0, 1}


def test_every_file_is_synced_before_the_swap(toy, night, monkeypatch):
    synced, unsynced = set(), []

    def watch(name, arguments):
        if name == "fsync":
            synced.add(os.fstat(arguments[0]).st_ino)
        elif name == "_exchange" and not unsynced:
            fresh = (p for p in [arguments[0], *arguments[0].rglob("*")])
            fresh = [p for p in fresh if p.is_dir() or p.stat().st_nlink == 1]
            unsynced.append([p.name for p in fresh if p.stat().st_ino not in synced])

    around_each_step(monkeypatch, watch)
    assert level(toy).status == 0
    assert unsynced == [[]]
    assert toy.out.stat().st_ino in synced


@pytest.mark.parametrize("step", ["_write", "fsync", "_exchange"])
def test_a_full_disk_leaves_the_old_state(toy, night, step):
    def fail(name, _):
        if name == step:
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    with pytest.MonkeyPatch.context() as patch:
        around_each_step(patch, fail)
        ran = level(toy)
    assert ran.status == 2
    assert "No space left on device" in ran.stderr
    assert files_of(toy.out) == night[0]
    assert level(toy).status == 0
    assert files_of(toy.out) == night[1]


def test_a_write_that_the_system_cuts_short(toy, night):
    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (2000, 2000))

    ran = subprocess.run(command(toy), preexec_fn=limit, capture_output=True, text=True)
    assert ran.returncode == 2
    assert "What was stored is intact" in ran.stderr
    assert files_of(toy.out) == night[0]


def interrupt(toy, sign, delay):
    """Some time after the process has begun to write."""
    process = subprocess.Popen(
        command(toy, "--date", NEXT), stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True
    )
    while process.poll() is None and not (toy.out / ".toy-index.draft").exists():
        time.sleep(0.0005)
    time.sleep(delay)
    process.send_signal(sign)
    return process.communicate()[1], process.returncode


def test_processes_killed_at_random_moments(toy, night, tmp_path):
    delays, statuses = random.Random(7), set()
    for _ in range(6):
        restore(toy, tmp_path / "before")
        statuses.add(interrupt(toy, signal.SIGKILL, delays.random() ** 3 / 25)[1])
        assert as_read(toy) in night
        assert level(toy).status == 0  # so the lock has died too
        assert files_of(toy.out) == night[1]
    assert -signal.SIGKILL in statuses


@pytest.mark.parametrize("sign", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_ends_the_run_cleanly(toy, night, sign):
    with Store(toy.out).lock("toy-index"):
        process = subprocess.Popen(command(toy, "--wait"), stderr=subprocess.PIPE, text=True)
        assert "Waiting" in process.stderr.readline()
        time.sleep(0.2)  # until it is inside the wait
        process.send_signal(sign)
        assert "Stopped" in process.communicate(timeout=30)[1]
    assert process.returncode == 128 + sign
    assert files_of(toy.out) == night[0]


def test_a_second_run_exits_5_or_waits(toy, night):
    with Store(toy.out).lock("toy-index"):
        ran = level(toy)
        assert ran.status == 5
        assert "--wait" in ran.stderr
        waiting = [
            subprocess.Popen(
                command(toy, "--date", NEXT, "--wait"),
                stdout=subprocess.PIPE,
                stderr=subprocess.PIPE,
                text=True,
            )
            for _ in range(2)
        ]
        assert all("Waiting" in process.stderr.readline() for process in waiting)
        assert files_of(toy.out) == night[0]
    rows = sorted(process.communicate()[0].count("\n") for process in waiting)
    assert [process.returncode for process in waiting] == [0, 0]
    assert rows == [1, 1 + 29 * 3]  # one did the work, and the other found it done
    assert files_of(toy.out) == night[1]

"""Times whole processes side by side.

This process imports nothing heavy, since a child's peak memory starts from its parent's.
"""

import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from statistics import median
from typing import NamedTuple

HERE = Path(__file__).parent
Command = Sequence[object]


class Skipped(Exception):
    """A case lacks something, and says what."""


class Failed(Exception):
    """A process failed, or gave another answer than its rival."""


class Run(NamedTuple):
    seconds: float
    cpu_seconds: float
    mebibytes: float  # of the largest process, where there are workers
    output: str


@dataclass(frozen=True)
class Job:
    name: str
    commands: Sequence[Command]  # run one after another, and timed together
    prepare: Callable[[], object] = lambda: None  # before each run, outside the timing
    timed_inside: bool = False  # the last line of its output is the seconds that count


@dataclass(frozen=True)
class Timing:
    name: str
    runs: list[Run]

    def median(self, figure: str) -> float:
        return median(getattr(run, figure) for run in self.runs)

    def over(self, other: "Timing", figure: str = "seconds") -> float:
        """The median of each round's ratio, which a machine's drift hardly moves."""
        pairs = zip(self.runs, other.runs, strict=True)
        return median(getattr(one, figure) / getattr(two, figure) for one, two in pairs)


@dataclass(frozen=True)
class Bench:
    scratch: Path
    rounds: int | None = None  # in place of each case's own number

    def race(self, *jobs: Job, rounds: int = 7) -> list[Timing]:
        """The jobs take turns. A first round, which does not count, warms every cache."""
        timings = [Timing(job.name, []) for job in jobs]
        for counts in [False, *[True] * (self.rounds or rounds)]:
            for job, timing in zip(jobs, timings, strict=True):
                job.prepare()
                runs = [run(command) for command in job.commands]
                seconds, cpu, memory, outputs = zip(*runs, strict=True)
                inside = float(outputs[-1].split()[-1]) if job.timed_inside else None
                if counts:
                    timing.runs.append(
                        Run(inside or sum(seconds), inside or sum(cpu), max(memory), outputs[-1])
                    )
        return timings

    def spidx(self, name: str, *arguments: object, start: Path | None = None) -> Job:
        """A command that writes to an empty output folder, or to a fresh copy of `start`."""
        return Job(name, [spidx(*arguments, "--out", self.out)], lambda: self.reset(start))

    @property
    def out(self) -> Path:
        return self.scratch / "out"

    def reset(self, start: Path | None = None) -> None:
        shutil.rmtree(self.out, ignore_errors=True)
        if start:
            shutil.copytree(start, self.out)
        os.sync()  # or the timed run's own syncs would pay for this copy


def run(command: Command) -> Run:
    words = [str(word) for word in command]
    unset = ("SPIDX_DATA", "SPIDX_OUT", "PYTHONDONTWRITEBYTECODE")
    environment = {name: value for name, value in os.environ.items() if name not in unset}
    with tempfile.TemporaryFile("w+") as output, tempfile.TemporaryFile("w+") as errors:
        started = time.perf_counter()
        process = subprocess.Popen(
            words, stdout=output, stderr=errors, cwd=HERE.parent, env=environment
        )
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - started
        process.returncode = os.waitstatus_to_exitcode(status)
        output.seek(0)
        errors.seek(0)
        if process.returncode:
            raise Failed(f"{' '.join(words)} exited {process.returncode}:\n{errors.read()[-2000:]}")
        unit = 2**20 if sys.platform == "darwin" else 2**10
        return Run(seconds, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / unit, output.read())


def python(*arguments: object) -> Command:
    return [sys.executable, *arguments]


def spidx(*arguments: object) -> Command:
    return python("-m", "spcli", *arguments)


def floor(folder: Path, *tables: str) -> Job:
    return Job("the floor", [python(HERE / "floor.py", folder, *tables)])


def market(stocks: int, years: int) -> Path:
    return Path(run(python("-m", "benchmarks.markets", stocks, years)).output.strip())


def real_data(name: str) -> Path:
    default = HERE.parents[1] / "shared" / "data"
    folder = Path(os.environ.get("SPIDX_REAL_DATA", default)).absolute() / name
    if not folder.is_dir():
        raise Skipped("needs the real markets: set SPIDX_REAL_DATA to their folder")
    return folder


def peer(script: str, *arguments: object) -> Command:
    """A rival's script, in the peers' own environment, which is built on first use."""
    home, requirements = HERE / ".venv", HERE / "peers" / "requirements.txt"
    interpreter, installed = home / "bin" / "python", home / "installed.txt"
    if not (installed.exists() and installed.read_bytes() == requirements.read_bytes()):
        print(f"Installing the peers in {home}", file=sys.stderr)
        try:
            run(python("-m", "venv", home))
            run([interpreter, "-m", "pip", "install", "--quiet", "--requirement", requirements])
        except Failed as error:
            raise Skipped(f"the peers cannot be installed: {error}") from error
        shutil.copyfile(requirements, installed)
    return [interpreter, HERE / "peers" / script, *arguments]

"""Reading and checking data: `python -m benchmarks.reading` prints the ratios."""

import tempfile
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from benchmarks.harness import Bench, Failed, Job, market, python, run, spidx
from benchmarks.table import Row, heading, slower

ROWS = 1_500_000
STOCKS, YEARS = 670, 9  # a little over ROWS

_SAVE = f"""
import sys, polars
polars.read_parquet(sys.argv[1]).head({ROWS}).write_csv(sys.argv[2])
"""
_OURS = """
import pathlib, sys, time
from spcli.market.reading import read_file
from spcli.market.schema import TABLES
start = time.perf_counter()
rows = read_file(pathlib.Path(sys.argv[1]), TABLES["prices"])
print(len(rows), rows["date"].max(), rows["close"].max(), time.perf_counter() - start)
"""
_POLARS = """
import sys, time, polars
start = time.perf_counter()
rows = polars.read_csv(sys.argv[1], try_parse_dates=True)
print(len(rows), rows["date"].max(), rows["close"].max(), time.perf_counter() - start)
"""


def csv(bench: Bench) -> Iterator[Row]:
    """1.5 million price rows as CSV, against polars' own reader with dates parsed."""
    path = bench.scratch / "prices.csv"
    run(python("-c", _SAVE, market(STOCKS, YEARS) / "prices", path))
    ours = Job(f"reading {ROWS:,} rows of CSV", [python("-c", _OURS, path)])
    theirs = Job("`read_csv`", [python("-c", _POLARS, path)])
    timings = bench.race(ours, theirs)
    one, other = (timing.runs[0].output.split()[:-1] for timing in timings)
    if one != other or one[0] != str(ROWS):
        raise Failed(f"the readers give {one} and {other}")
    yield slower(*timings, at_most=3)
    alone = replace(ours, name="the same, without start-up", timed_inside=True)
    yield slower(*bench.race(alone, replace(theirs, timed_inside=True)), at_most=3)


def check(bench: Bench) -> Iterator[Row]:
    """`check` on ten times the rows."""
    jobs = (
        Job(f"`check`, {n:,} stocks, {YEARS} years", [spidx("check", "--data", market(n, YEARS))])
        for n in (10 * STOCKS, STOCKS)
    )
    yield slower(*bench.race(*jobs, rounds=3), at_most=12)


if __name__ == "__main__":
    print(heading())
    with tempfile.TemporaryDirectory(prefix="spidx-benchmark-") as scratch:
        for case in (csv, check):
            for row in case(Bench(Path(scratch))):
                print(row, flush=True)

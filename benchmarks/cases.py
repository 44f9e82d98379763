"""What is measured. Each case yields its rows of the table."""

import csv
import os
import shutil
from collections.abc import Iterator
from pathlib import Path

from benchmarks.harness import Bench, Failed, Job, floor, market, python, real_data, run, spidx
from benchmarks.table import Row, faster, figures, larger, slower

Rows = Iterator[Row]

EQUITY_TABLES = ("securities", "prices", "membership", "actions", "fx")


def start(bench: Bench) -> Rows:
    """`spidx --help` against a Python that imports click."""
    bare = Job("importing click", [python("-c", "import click")])
    yield slower(*bench.race(Job("`--help`", [spidx("--help")]), bare, rounds=15), at_most=3)


def backtest(bench: Bench) -> Rows:
    """sp500-low-vol on the real US market, against the floor."""
    jobs = low_volatility(bench), floor(real_data("us"), *EQUITY_TABLES)
    yield slower(*bench.race(*jobs), at_most=2)


def rebalance(bench: Bench) -> Rows:
    """ossiam-em-mv on the real emerging markets, against the floor."""
    tables = ("securities", "prices", "membership", "shares", "fx", "series")
    yield slower(*bench.race(ossiam(bench), floor(real_data("em"), *tables)), at_most=2.5)


def managed_risk(bench: Bench) -> Rows:
    """The six S&P 500 Managed Risk variants over 30 years, against the floor."""
    us = real_data("us")
    chosen = ("--index", "sp500-managed-risk*", "--from", "1991-01-02", "--to", "2020-12-31")
    ours = bench.spidx("six Managed Risk backtests, 30 years", "backtest", *chosen, "--data", us)
    yield slower(*bench.race(ours, floor(us, "series")), at_most=3)


def night_of_all(bench: Bench) -> Rows:
    """One night of every index on the sample, against a process for each."""
    ids = [row["id"] for row in csv.DictReader(run(spidx("list")).output.splitlines())]
    stored, data = bench.scratch / "stored", bench.scratch / "sample"
    run(spidx("sample", data))
    eve = run(python("-c", _EVE, data / "prices.parquet")).output.strip()
    run(spidx("backtest", "--all", "--to", eve, "--data", data, "--out", stored))
    night = ("level", "--data", data)
    together = bench.spidx(f"a night of {len(ids)} indices", *night, "--all", start=stored)
    each = [spidx(*night, "--index", name, "--out", bench.out) for name in ids]
    apart = Job(f"{len(ids)} runs", each, together.prepare)
    yield faster(*bench.race(together, apart, rounds=1), at_least=10)


def night(bench: Bench) -> Rows:
    """A night after 30 years of history, against a night after 3."""
    yield slower(*bench.race(_night_after(bench, 30), _night_after(bench, 3)), at_most=1.3)


def jobs(bench: Bench) -> Rows:
    """Every index's backtest on the sample, with a process for each core against one."""
    many, one = (
        bench.spidx(f"`backtest --all --jobs {count}`", "backtest", "--all", "--jobs", count)
        for count in (os.cpu_count(), 1)
    )
    ours, serial = bench.race(many, one, rounds=3)
    if ours.runs[0].output != serial.runs[0].output:
        raise Failed("the results depend on --jobs")
    yield faster(ours, serial)


def growth(bench: Bench) -> Rows:
    """Ten times the stocks, and ten times the years."""
    sizes = (1_500, 3), (15_000, 3), (1_500, 30)
    small, *tenfold = bench.race(*(_global(bench, *size) for size in sizes), rounds=3)
    for large in tenfold:
        yield slower(large, small, at_most=12)
        yield larger(large, small, at_most=10)


def largest(bench: Bench) -> Rows:
    """global-low-vol on 15,000 stocks over 30 years, against a scan of the prices."""
    scan = Job("reading its prices", floor(market(15_000, 30), "prices").commands)
    ours, scanned = bench.race(_global(bench, 15_000, 30), scan, rounds=3)
    yield slower(ours, scanned, at_most=5)
    gibibytes = ours.median("mebibytes") / 1024
    yield Row(ours.name, figures(ours), "", f"{gibibytes:.1f} GiB", "8 GiB", gibibytes <= 8)


def explaining(bench: Bench) -> Rows:
    """`explain` against `rebalance`, and `report`, on a stored history of sp500-low-vol."""
    chosen = ("--index", "sp500-low-vol", "--data", real_data("us"))
    stored = bench.scratch / "stored"
    run(spidx("backtest", *chosen, "--from", "2015-02-01", "--out", stored))
    commands = (("rebalance",), ("explain", "--security", "KO"), ("explain",), ("report",))
    each = (bench.spidx(f"`{' '.join(c)}`", *c, *chosen, start=stored) for c in commands)
    rebalanced, *explained, page = bench.race(*each)
    yield from (slower(runs, rebalanced, at_most=1) for runs in explained)
    seconds = page.median("seconds")
    yield Row(page.name, figures(page), "", f"{seconds:.1f} s", "5 s", seconds < 5)


def rebalance_all(bench: Bench) -> Rows:
    """Every index's rebalance on the sample."""
    (runs,) = bench.race(bench.spidx("`rebalance --all`", "rebalance", "--all"), rounds=3)
    seconds = runs.median("seconds")
    yield Row(runs.name, figures(runs), "", f"{seconds:.0f} s", "60 s", seconds < 60)


def low_volatility(bench: Bench) -> Job:
    chosen = ("--index", "sp500-low-vol", "--from", "2015-02-01", "--data", real_data("us"))
    return bench.spidx("`backtest` of `sp500-low-vol`, 2015 to 2022", "backtest", *chosen)


def ossiam(bench: Bench) -> Job:
    chosen = ("--index", "ossiam-em-mv", "--date", "2024-09-20", "--data", real_data("em"))
    return bench.spidx("`rebalance` of `ossiam-em-mv`", "rebalance", *chosen)


def _global(bench: Bench, stocks: int, years: int) -> Job:
    chosen = ("--index", "global-low-vol", "--data", market(stocks, years))
    return bench.spidx(f"`global-low-vol`, {stocks:,} stocks, {years} years", "backtest", *chosen)


def _night_after(bench: Bench, years: int) -> Job:
    """The history is stored before the last day's part arrives."""
    data, stored = bench.scratch / f"data-{years}", bench.scratch / f"stored-{years}"
    whole, part = market(1_500, years), Path("prices", "last-day.parquet")
    shutil.copytree(whole, data, ignore=shutil.ignore_patterns(part.name))
    chosen = ("--index", "global-low-vol", "--data", data)
    run(spidx("backtest", *chosen, "--out", stored))
    shutil.copyfile(whole / part, data / part)
    return bench.spidx(f"a night after {years} years", "level", *chosen, start=stored)


_EVE = "import sys, polars; print(polars.read_parquet(sys.argv[1])['date'].unique().sort()[-2])"

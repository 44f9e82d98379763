"""Cases against other tools. Each checks that the peer's script reaches about our result."""

import csv

from benchmarks.cases import Rows, low_volatility, ossiam
from benchmarks.harness import HERE, Bench, Failed, Job, Timing, peer, python, real_data
from benchmarks.table import faster, larger


def bt(bench: Bench) -> Rows:
    """sp500-low-vol on the real US market, against bt."""
    ours, theirs = _backtests(bench, "bt")
    yield faster(ours, theirs, at_least=5)
    yield larger(ours, theirs, at_most=1)


def vectorbt(bench: Bench) -> Rows:
    """The same, against vectorbt."""
    yield faster(*_backtests(bench, "vectorbt"))


def script(bench: Bench) -> Rows:
    """ossiam-em-mv on the real emerging markets, against a script in pandas and cvxpy."""
    rival = Job("pandas and cvxpy", [peer("with_cvxpy.py", real_data("em"))])
    timings = bench.race(ossiam(bench), rival, rounds=5)
    one, other = ({r["security_id"]: float(r["weight"]) for r in _rows(t)} for t in timings)
    misplaced = sum(abs(one.get(name, 0) - other.get(name, 0)) for name in one | other) / 2
    if misplaced > 0.01:
        raise Failed(f"the script places {misplaced:.2%} of the portfolio differently")
    yield faster(*timings, at_least=6)


def solve(bench: Bench) -> Rows:
    """The minimum variance solve of 400 stocks, against cvxpy with Clarabel."""
    ours = [python(HERE / "peers" / "solve.py", "spidx")]
    timings = bench.race(
        Job("the minimum variance solve, 400 stocks", ours, timed_inside=True),
        Job("cvxpy with Clarabel", [peer("solve.py", "cvxpy")], timed_inside=True),
        rounds=5,
    )
    one, other = (float(timing.runs[0].output.split()[0]) for timing in timings)
    if abs(one / other - 1) > 1e-6:
        raise Failed(f"the variances are {one} and {other}")
    yield faster(*timings, at_least=5)


def _backtests(bench: Bench, library: str) -> list[Timing]:
    """The peers trade at the effective date's close and keep leavers, so they differ a little."""
    rival = Job(library, [peer(f"with_{library}.py", real_data("us"))])
    ours, theirs = timings = bench.race(low_volatility(bench), rival, rounds=5)
    total = next(float(row["total_return"]) for row in _rows(ours) if row["return_type"] == "TR")
    if abs((1 + float(theirs.runs[0].output)) / (1 + total) - 1) > 0.02:
        raise Failed(f"{library} returns {theirs.runs[0].output.strip()}, and spidx {total}")
    return timings


def _rows(timing: Timing) -> list[dict[str, str]]:
    return list(csv.DictReader(timing.runs[0].output.splitlines()))

"""Ticks a second and peak memory of `spidx level --stream`, at two lengths.

python -m benchmarks.stream
"""

import csv
import random
import shlex
import tempfile
from collections.abc import Iterator
from datetime import date, datetime, time, timedelta
from pathlib import Path

from benchmarks.harness import Bench, Failed, Job, run, spidx
from benchmarks.table import Row, figures, heading, larger

INDEX, EVE, DAY = "ossiam-em-mv", date(2024, 11, 5), date(2024, 11, 6)
LENGTHS = 300_000, 3_000_000
SESSION = timedelta(hours=20)  # from Seoul's open to São Paulo's close
FORMS = {
    "CSV": "{}Z,{},{:.4f}\n",
    "JSON": '{{"time": "{}Z", "security_id": "{}", "price": {:.4f}}}\n',
}


def stream(bench: Bench) -> Iterator[Row]:
    """A day's ticks for ossiam-em-mv, each of a stock that it holds."""
    chosen = ("--index", INDEX, "--out", bench.out)
    run(spidx("backtest", *chosen, "--from", "2024-09-01", "--to", EVE))
    held = csv.DictReader(run(spidx("holdings", *chosen)).output.splitlines())
    prices = [(row["security_id"], float(row["price"])) for row in held]
    command = shlex.join(str(word) for word in spidx("level", "--stream", "--strict", *chosen))
    for form, template in FORMS.items():
        jobs = []
        for count in LENGTHS:
            path = bench.scratch / f"ticks-{count}"
            _write_ticks(path, template, prices, count)
            fed = ["sh", "-c", f"exec {command} < {shlex.quote(str(path))}"]
            jobs.append(Job(f"streaming {count:,} {form} ticks", [fed]))
        short, long = bench.race(*jobs, rounds=3)
        if not long.runs[-1].output.splitlines()[-1].startswith(f"{DAY}T20:00:00Z"):
            raise Failed("the stream did not reach the end of the day")
        rate, by_cpu = (LENGTHS[1] / long.median(figure) for figure in ("seconds", "cpu_seconds"))
        result = f"{rate:,.0f} ticks a second ({by_cpu:,.0f} a second of CPU)"
        yield Row(long.name, figures(long), "", result, "50,000", rate >= 50_000)
        yield larger(long, short, at_most=1.1)  # the peak is at start-up, and varies


def _write_ticks(path: Path, template: str, prices: list[tuple[str, float]], count: int) -> None:
    draw, start = random.Random(count), datetime.combine(DAY, time())
    with path.open("w") as file:
        for number in range(count):
            name, price = draw.choice(prices)
            moment = (start + SESSION * number / count).isoformat(timespec="milliseconds")
            file.write(template.format(moment, name, price * draw.uniform(0.99, 1.01)))


if __name__ == "__main__":
    print(heading())
    with tempfile.TemporaryDirectory(prefix="spidx-benchmark-") as scratch:
        for row in stream(Bench(Path(scratch))):
            print(row, flush=True)

"""Small markets written by hand, and the command line run on them in this process."""

import io
import sys
from collections import defaultdict
from contextlib import redirect_stderr, redirect_stdout
from dataclasses import dataclass
from datetime import date, timedelta
from pathlib import Path
from unittest.mock import patch

import numpy as np
import polars as pl

from spcli.cli import run
from spcli.market.schema import TABLES


def day(text):
    return date.fromisoformat(text) if isinstance(text, str) else text


def weekdays(first, last, week=(0, 1, 2, 3, 4)):
    every = (day(first) + timedelta(n) for n in range((day(last) - day(first)).days + 1))
    return [each for each in every if each.weekday() in week]


def zigzag(days, move, start=100.0):
    """Closes whose returns alternate between +move and -move."""
    return start * np.cumprod([1 + move * (-1) ** i for i in range(len(days))])


def files_of(folder):
    paths = (p for p in sorted(Path(folder).rglob("*")) if p.is_file() and ".locks" not in p.parts)
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in paths}


@dataclass
class Ran:
    status: int
    stdout: bytes
    stderr: str

    @property
    def table(self):
        assert self.status == 0, self.stderr
        ids = {"security_id": pl.String}
        return pl.read_csv(
            self.stdout, try_parse_dates=True, schema_overrides=ids, infer_schema_length=None
        )

    def column(self, name):
        """By security."""
        return dict(self.table.select("security_id", name).iter_rows())

    @property
    def selected(self):
        return self.table.filter("selected")["security_id"].to_list()


def spidx(*arguments, stdin=b""):
    out, err = io.TextIOWrapper(io.BytesIO(), encoding="utf-8"), io.StringIO()
    with (
        redirect_stdout(out),
        redirect_stderr(err),
        patch.object(sys, "stdin", io.TextIOWrapper(io.BytesIO(stdin))),
    ):
        status = run([str(argument) for argument in arguments])
    out.flush()
    return Ran(status, out.buffer.getvalue(), err.getvalue())


class Toy:
    """Unless told otherwise, stocks are American and trade every weekday on the exchange TOYX."""

    def __init__(self, folder, first="2024-01-01", last="2024-04-30"):
        self.folder = Path(folder)
        self.data, self.out, self.configs = (self.folder / n for n in ("data", "out", "configs"))
        self.configs.mkdir(parents=True)
        self.days = weekdays(first, last)
        self.rows = defaultdict(list)
        self.add("exchanges", exchange="TOYX", country="US")

    def add(self, table, **row):
        dates = {c.name for c in TABLES[table].columns if c.kind == "date"}
        self.rows[table].append({k: day(v) if k in dates else v for k, v in row.items()})

    def stock(
        self, name, closes=100.0, *, days=None, volume=1e6, shares=10.0, iwf=1.0, of="toy", **more
    ):
        """`closes` is a number, one for each day, or {from this day on: close or None}."""
        days = days or self.days
        described = {"country": "US", "exchange": "TOYX", "currency": "USD", "sector": "Energy"}
        self.add("securities", security_id=name, **described | more)
        for each, close, traded in zip(
            days, _daily(closes, days), _daily(volume, days), strict=True
        ):
            if close is not None:
                self.add("prices", date=each, security_id=name, close=close, volume=traded)
        if shares is not None:
            self.add("shares", date=days[0], security_id=name, shares=shares, iwf=iwf)
        if of:
            self.add("membership", universe=of, security_id=name, added=days[0])

    def action(self, ex_date, name, kind, **terms):
        self.add("actions", ex_date=ex_date, security_id=name, type=kind, **terms)

    def rates(self, currency, per_usd, **more):
        for each, rate in zip(self.days, _daily(per_usd, self.days), strict=True):
            if rate is not None:
                self.add("fx", date=each, currency=currency, per_usd=rate, **more)

    def leaves(self, name, removed, **more):
        spell = next(row for row in self.rows["membership"] if row["security_id"] == name)
        spell |= {"removed": day(removed), **more}

    def config(self, text, name="toy-index"):
        (self.configs / f"{name}.yaml").write_text(text, encoding="utf-8")

    def write(self):
        self.data.mkdir(exist_ok=True)
        for name, rows in self.rows.items():
            given = {key for row in rows for key in row}
            columns = [c for c in TABLES[name].columns if c.name in given or not c.optional]
            table = pl.DataFrame(rows, schema={c.name: c.dtype for c in columns})
            table.write_parquet(self.data / f"{name}.parquet")

    def run(self, command, *arguments, index="toy-index", stdin=b"", write=True):
        if write:
            self.write()
        common = ["--index", index, "--data", self.data, "--configs", self.configs]
        out = [] if command in ("schedule", "list") else ["--out", self.out]
        return spidx(command, *common, *out, *arguments, stdin=stdin)

    def stored(self, name, index="toy-index"):
        return pl.read_parquet(self.out / index / f"{name}.parquet")

    def level(self, on, return_type="PR", currency="USD", column="level", index="toy-index"):
        levels = self.stored("levels", index).filter(variant="standard")
        return levels.filter(date=day(on), return_type=return_type, currency=currency)[
            column
        ].item()


def _daily(values, days):
    if isinstance(values, dict):
        steps = sorted((day(since), value) for since, value in values.items())
        return [next((v for since, v in reversed(steps) if since <= each), None) for each in days]
    return [values] * len(days) if np.ndim(values) == 0 else list(values)

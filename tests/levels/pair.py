"""Stocks A and B, 10 index shares each, both at 100: divisor 2, level 1000. B never moves.

The index starts on 2024-01-19. Its next rebalance is observed on 03-01, priced on 03-08 and
effective on 03-15.
"""

import polars as pl
import pytest

from tests.toy import day

START, EVE, EX, AFTER = "2024-01-19", "2024-02-06", "2024-02-07", "2024-02-08"
OBSERVED, PRICED, EFFECTIVE, NEXT = "2024-03-01", "2024-03-08", "2024-03-15", "2024-03-18"
BY_FACTOR = "{}"
BY_MARKET_CAP = "{rights: market_cap, spin_offs: keep_if_eligible, acquirer_gains_shares: true}"
both_columns = pytest.mark.parametrize(
    "maintenance", [BY_FACTOR, BY_MARKET_CAP], ids=["factor", "market-cap"]
)


def near(value):
    return pytest.approx(value, rel=1e-12, abs=1e-12)


def moves(*steps, start=100.0):
    """Closes from pairs of day and close."""
    return {"2024-01-01": start, **dict(zip(steps[::2], steps[1::2], strict=True))}


def configure(toy, maintenance=BY_FACTOR, by="fmc", more=""):
    toy.config(f"""
name: Pair
universe: toy
base: {{value: 1000}}
schedule: {{months: [1, 3], reference: first friday, price: second friday, effective: third friday}}
select: {{highest: fmc}}
weight: {{by: {by}}}
maintenance: {maintenance}
{more}
""")


def pair(toy, a=100.0, *, maintenance=BY_FACTOR, by="fmc", more="", **of_a):
    toy.stock("A", a, **of_a)
    toy.stock("B")
    configure(toy, maintenance, by, more)


def close(toy, *days, exchange="TOYX"):
    for each in days:
        toy.add("holidays", exchange=exchange, date=each)


def backtest(toy, *arguments):
    ran = toy.run("backtest", "--from", START, *arguments)
    assert ran.status == 0, ran.stderr
    return ran


def path(toy, return_type="PR", currency="USD", column="level", index="toy-index"):
    """The values that a series takes, by the first day of each."""
    levels = toy.stored("levels", index).filter(return_type=return_type, currency=currency)
    value = pl.col(column)
    changed = ((value - value.shift()).abs() > 1e-13 * value.abs()).fill_null(True)
    return {str(on): value for on, value in levels.filter(changed)["date", column].iter_rows()}


def divisors(toy):
    return path(toy, column="divisor")


def shares(toy, on, index="toy-index"):
    log = toy.stored("positions", index).filter(pl.col("date") <= day(on))
    latest = dict(log["security_id", "index_shares"].iter_rows())
    return {name: count for name, count in latest.items() if count}


def causes(toy, index="toy-index"):
    """The divisor changes between reviews."""
    events = toy.stored("events", index).filter(pl.col("cause") != "rebalance")
    return [(str(on), *rest) for on, *rest in events["date", "cause", "security_id"].iter_rows()]

"""Faults that only show when tables are set side by side, each on a market that is else clean."""

from datetime import timedelta

import polars as pl
import pytest

from tests.toy import zigzag

DAY = "2024-03-05"
CONFIG = """
name: Toy
universe: toy
schedule: {months: 2, reference: last business day of previous month, effective: third friday}
select: {highest: fmc}
weight: {by: fmc}
"""


def stock(toy, name, **more):
    toy.stock(name, zigzag(toy.days, 0.01), **more)


def decide(toy, decision, index="toy-index", name="A"):
    toy.add("overrides", index=index, date=DAY, decision=decision, security_id=name, note="")


def serious(toy):
    stock(toy, "A")
    toy.config(CONFIG)
    findings = pl.read_csv(toy.run("check").stdout, infer_schema=False)
    return findings.filter(pl.col("level") != "notice").select("kind", "id").rows()


CASES = {
    "clean": (lambda toy: decide(toy, "exclude"), []),
    "mistyped index": (
        lambda toy: decide(toy, "exclude", index="toy-indx"),
        [("unknown_name", "toy-indx")],
    ),
    "decision on a stranger": (
        lambda toy: decide(toy, "exclude", name="Z"),
        [("cannot_run", "toy-index"), ("unknown_security", "Z")],
    ),
    "in and out": (
        lambda toy: [decide(toy, "include"), decide(toy, "exclude")],
        [("conflict", "A")],
    ),
    "two splits": (
        lambda toy: [toy.action(DAY, "A", "split", ratio=ratio) for ratio in (2.0, 0.5)],
        [("duplicate_action", "A")],
    ),
    "dividend without a rate": (
        lambda toy: toy.action(DAY, "A", "dividend", amount=0.1, currency="EUR"),
        [("cannot_run", "toy-index"), ("missing_rates", "EUR")],
    ),
    "rates that stop after the rebalance": (
        lambda toy: [
            stock(toy, "B", currency="EUR"),
            toy.rates("EUR", {"2024-01-01": 0.9, DAY: None}),
        ],
        [("cannot_run", "toy-index"), ("missing_rates", "EUR")],
    ),
    "dollars per unit": (
        lambda toy: [toy.rates("JPY", 1 / 150), toy.rates("GBP", 1.25), toy.rates("KRW", 1300.0)],
        [("rate_inverted", "GBP"), ("rate_inverted", "JPY")],
    ),
    "mistyped codes": (
        lambda toy: [
            toy.add("holidays", exchange="TOYZ", date=DAY),
            toy.add("withholding", country="ZZ", rate=0.1),
        ],
        [("unknown_name", "TOYZ"), ("unknown_name", "ZZ")],
    ),
    "a day early": (
        lambda toy: stock(toy, "B", days=[day - timedelta(1) for day in toy.days], of=None),
        [("weekend", "B")],
    ),
    "spin-off without a close": (
        lambda toy: [
            toy.stock("B", None, of=None),
            toy.action(DAY, "A", "spin_off", other_id="B", ratio=1.0),
        ],
        [("spin_off_unpriced", "A")],
    ),
}


@pytest.mark.parametrize(("plant", "expected"), CASES.values(), ids=CASES)
def test_a_fault_is_found_and_nothing_else(toy, plant, expected):
    plant(toy)
    assert serious(toy) == expected


@pytest.mark.parametrize(
    ("level", "status", "verdict"),
    [(100.0, 0, "from 2024-01-01 to 2024-04-30"), (-1.0, 3, "above zero"), (None, 3, "lacks")],
)
def test_an_index_without_stocks_is_tried_and_nothing_is_stored(toy, level, status, verdict):
    for day in toy.days:
        toy.add("series", date=day, series_id="mine" if level else "other", value=level or 1.0)
    toy.config("{kind: derived, name: Less, underlying: mine, decrement: {fee: 0.05}}")
    ran = toy.run("check")
    assert (ran.status, toy.out.exists()) == (status, False)
    assert verdict in ran.stdout.decode()


def test_an_index_that_can_run_says_with_what(toy):
    stock(toy, "B")
    assert serious(toy) == []
    assert b"its latest rebalance works, with 2 holdings" in toy.run("check").stdout

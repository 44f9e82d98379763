"""Toy indices that start on 2024-01-19, and rebalance again after the close of 2024-03-15."""

import numpy as np
import pytest

START = "2024-01-19"
AWKWARD = {"A": "<b>A&B</b>", "B": "[red]", "C": "$x$ <script>alert(1)</script>"}


def near(value):
    return pytest.approx(value, rel=0, abs=1e-12)


def configure(toy, select="{highest: fmc}", weight="{by: fmc}", more="", name="toy-index"):
    toy.config(
        f"""
name: "Toy <i>[blue]</i>"
universe: toy
base: {{value: 1000}}
schedule: {{months: [1, 3], reference: first friday, price: second friday, effective: third friday}}
select: {select}
weight: {weight}
{more}
""",
        name,
    )


def backtest(toy, *arguments, index="toy-index"):
    ran = toy.run("backtest", "--from", START, *arguments, index=index)
    assert ran.status == 0, ran.stderr


def trio(toy, **config):
    """A, B and C weigh 50%, 30% and 20%. A gains 10% on 02-07, and B pays 2 on 02-14."""
    toy.stock("A", {"2024-01-01": 100, "2024-02-07": 110}, shares=50)
    toy.stock("B", {"2024-01-01": 100, "2024-02-14": 98}, shares=30, sector="Utilities")
    toy.stock("C", shares=20, country="CA")
    toy.action("2024-02-14", "B", "dividend", amount=2.0)
    for row in toy.rows["securities"]:
        row["name"] = AWKWARD[row["security_id"]]
    configure(toy, **config)


def eventful(toy, maintenance="{}"):
    """Random walks in three currencies, with every kind of action. Returns the days of note."""
    random = np.random.default_rng(9)

    def walk(start, *steps):
        closes = start * np.cumprod(1 + random.normal(0, 0.01, len(toy.days)))
        for since, factor in zip(steps[::2], steps[1::2], strict=True):
            closes[np.array(toy.days) >= np.datetime64(since)] *= factor
        return closes

    toy.rates("EUR", walk(0.9))
    toy.rates("GBP", walk(0.8))
    toy.stock("SPLIT", walk(100, "2024-01-23", 0.5), sector="Utilities")
    toy.stock("SPECIAL", walk(100, "2024-01-24", 0.9), currency="EUR", country="DE")
    toy.stock("RIGHTS", walk(9000, "2024-01-25", 0.9), currency="GBp", country="GB")
    toy.stock("PARENT", walk(100, "2024-01-26", 0.8), sector=None)
    toy.stock("CHILD", walk(40)[21:], days=toy.days[21:], of=None, currency="EUR")
    for name in ("TARGET", "GONE", "BUST", "LEAVER"):
        toy.stock(name, walk(100))
    toy.stock("JOINER", walk(100), of=None)
    toy.add("membership", universe="toy", security_id="JOINER", added="2024-02-20")
    toy.action("2024-01-23", "SPLIT", "split", ratio=2.0)
    toy.action("2024-01-23", "SPLIT", "dividend", amount=0.5)
    toy.action("2024-01-24", "SPECIAL", "special_dividend", amount=10.0)
    toy.action("2024-01-24", "SPECIAL", "dividend", amount=1.0, currency="USD")
    toy.action("2024-01-25", "RIGHTS", "rights", amount=4500.0, ratio=0.25)
    toy.action("2024-01-26", "PARENT", "spin_off", other_id="CHILD", ratio=0.5)
    toy.action("2024-02-01", "TARGET", "merger", other_id="SPLIT", ratio=2.0)
    toy.action("2024-02-02", "GONE", "delisting")
    toy.action("2024-02-05", "BUST", "delisting", amount=5.0)
    toy.leaves("LEAVER", "2024-02-07")
    toy.action("2024-03-18", "JOINER", "dividend", amount=1.0)
    configure(toy, more=f"currencies: [USD, EUR]\nmaintenance: {maintenance}")
    days = [str(day) for day in toy.days if "2024-01-23" <= str(day) <= "2024-02-07"]
    return [*days, "2024-03-15", "2024-03-18"]

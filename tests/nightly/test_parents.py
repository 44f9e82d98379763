"""A parent that runs only for its child's sake."""

import shutil

from tests.toy import Toy, files_of

RULES = """
name: {name}
universe: {universe}
schedule:
  {{months: {months}, reference: first friday, price: second friday, effective: third friday}}
volatility: {{months: 1}}
select: {{lowest: volatility, count: 2}}
weight: {{by: equal}}
"""


def test_a_night_starts_a_parent_no_earlier_than_the_backtest_did(tmp_path):
    toy = Toy(tmp_path, "2023-01-02", "2024-04-30")
    for name in "AB":
        toy.stock(name, [100 + i % 3 for i in range(len(toy.days))])
    toy.config(RULES.format(name="Parent", universe="toy", months=[4]))
    toy.config(RULES.format(name="Child", universe="toy-index", months=[3]), "child")
    start = ("--from", "2024-02-01")
    assert toy.run("backtest", *start, "--to", "2024-03-20", index="child").status == 0
    for night in ("2024-03-21", "2024-04-19", "2024-04-30"):
        ran = toy.run("level", "--date", night, index="child")
        assert ran.status == 0 and "changed since" not in ran.stderr, ran.stderr
    nights = files_of(toy.out)
    shutil.rmtree(toy.out)
    assert toy.run("backtest", *start, index="child").status == 0
    assert "toy-index/levels.parquet" in nights
    assert nights == files_of(toy.out)

"""The shipped value, quality and momentum rules, for June and March 2024."""

from statistics import mean, stdev

import numpy as np
import pytest

from spcli.config.selection import Score
from spcli.measures.scores import average_z, z_scores
from tests.toy import Toy, day, weekdays
from tests.toy_rules import near

KNOWN = "2024-05-17"  # five weeks before the effective date


@pytest.fixture
def toy(tmp_path):
    return Toy(tmp_path, "2024-04-01", "2024-06-28")


def report(toy, name, known="2024-04-15", period="2023-12-31", **figures):
    figures = {key: v if isinstance(v, str) else float(v) for key, v in figures.items()}
    toy.add("fundamentals", date=known, security_id=name, period_end=period, **figures)


def run(toy, command, factor, *arguments):
    """Without winsorising or limits, which would hide the arithmetic of so few stocks."""
    toy.config(
        f"extends: sp500-low-{factor}\nuniverse: toy\nscore: {{winsorise: 0}}\n"
        "weight: {cap: null, market_multiple: null, group_caps: null}"
    )
    return toy.run(command, *arguments)


def test_ratios_are_winsorised_before_they_are_standardised():
    values = np.array([-1000.0, *range(1, 40), 1000.0])  # the percentiles fall on 1 and 39
    kept = [1, *range(1, 40), 39]
    expected = [(value - mean(kept)) / stdev(kept) for value in kept]
    assert z_scores(values, np.ones(41, dtype=bool), 0.025).tolist() == near(expected)


def test_the_average_is_clipped():
    values = np.array([1.0] + [0.0] * 24)  # 0.96 / 0.2 = 4.8
    rule = Score(ratios=("book_to_price",), clip=4)
    z = average_z({"book_to_price": values}, np.ones(25, dtype=bool), rule)
    assert z[:2].tolist() == near([4, -0.2])


def test_value_scores_and_their_inverted_weights(toy):
    for name, book, sales in (("A", 10, 300), ("B", 20, 100), ("C", 30, 200)):
        toy.stock(name, shares=20.0 if name == "C" else 10.0)
        report(toy, name, book_value_per_share=book, sales_per_share=sales)
    toy.stock("NONE")
    ran = run(toy, "select", "value")  # z: (-1 + 1) / 2, (0 - 1) / 2 and (1 + 0) / 2
    assert ran.column("score") == near({"A": 1, "B": 1 / 1.5, "C": 1.5, "NONE": None})
    assert ran.column("rank") == {"A": 2, "B": 1, "C": 3, "NONE": None}
    assert ran.column("reason")["NONE"].startswith("has no score")
    total = 1 + 1.5 + 2 / 1.5
    expected = {"A": 1 / total, "B": 1.5 / total, "C": 2 / 1.5 / total}
    assert run(toy, "weight", "value").column("weight") == near(expected)


def test_only_eligible_stocks_set_the_scale_but_any_can_be_weighted(toy):
    for name, book in {"A": 10, "B": 20, "C": 30, "SECOND": 25}.items():
        toy.stock(name, designated_listing=name != "SECOND")
        report(toy, name, book_value_per_share=book)
    assert run(toy, "select", "value").column("z_score")["A"] == near(-1)
    (toy.folder / "own.csv").write_text("security_id\nB\nSECOND\n")
    ran = run(toy, "weight", "value", "--selection", toy.folder / "own.csv")
    assert ran.column("weight") == near({"B": 0.6, "SECOND": 0.4})  # 1 against 1 / 1.5


def test_a_report_counts_from_the_day_it_is_known(toy):
    for name in ("IN-TIME", "LATE", "RESTATED"):
        toy.stock(name)
        report(toy, name, earnings_per_share=1)
    report(toy, "IN-TIME", KNOWN, "2024-03-31", earnings_per_share=2)
    report(toy, "LATE", "2024-05-18", "2024-03-31", earnings_per_share=2)
    report(toy, "RESTATED", "2024-05-01", earnings_per_share=3)
    report(toy, "RESTATED", "2024-05-02", "2023-09-30", earnings_per_share=9)  # an older period
    report(toy, "RESTATED", "2024-06-03", earnings_per_share=9)
    found = run(toy, "select", "value").column("earnings_to_price")
    assert found == near({"IN-TIME": 0.02, "LATE": 0.01, "RESTATED": 0.03})


def test_figures_per_share_follow_splits_and_currencies(toy):
    toy.rates("GBP", 0.8)
    toy.stock("SPLIT", {"2024-04-01": 100.0, "2024-05-28": 50.0})
    toy.action("2024-05-28", "SPLIT", "split", ratio=2.0)
    toy.stock("PENCE", 10_000.0, currency="GBp")
    toy.stock("DOLLARS", 8_000.0, currency="GBp")
    report(toy, "SPLIT", earnings_per_share=5)
    report(toy, "PENCE", earnings_per_share=5)
    report(toy, "DOLLARS", earnings_per_share=5, currency="USD")
    found = run(toy, "select", "value").column("earnings_to_price")
    assert found == near(dict.fromkeys(["SPLIT", "PENCE", "DOLLARS"], 0.05))


def test_leverage_and_accruals_count_against_quality(toy):
    for name, step in {"A": 1, "B": 2, "C": 3, "BANK": 2}.items():
        toy.stock(name, sector="Financials" if name == "BANK" else "Energy")
        report(toy, name, "2023-04-15", "2022-12-31", net_operating_assets=50, total_assets=80)
        report(
            toy,
            name,
            earnings_per_share=4 - step,
            book_value_per_share=10,
            total_debt=step * 10,
            book_value=100,
            net_operating_assets=50 + step,
            total_assets=120,
        )
    ran = run(toy, "select", "quality")
    assert ran.column("accruals") == near({"A": 0.01, "B": 0.02, "C": 0.03, "BANK": None})
    best = (2 / stdev([1, 2, 3, 2]) + 1) / 3
    assert ran.column("z_score") == near({"A": best, "B": 0, "C": -best, "BANK": 0})


def test_a_loss_or_a_deficit_takes_the_worst_z_score(toy):
    figures = {"A": (1, 10), "B": (2, 10), "C": (3, 10), "LOSS": (-9, 10), "DEFICIT": (-5, -10)}
    for name, (earnings, book) in figures.items():
        toy.stock(name)
        report(toy, name, earnings_per_share=earnings, book_value_per_share=book)
    ran = run(toy, "select", "quality")
    assert ran.column("z_score") == near({"A": -1, "B": 0, "C": 1, "LOSS": -1, "DEFICIT": -1})
    assert len(ran.selected) == 5


def test_negative_equity_is_the_worst_leverage(toy):
    for name, (debt, equity) in {"A": (1, 9), "B": (2, 9), "C": (3, 9), "D": (1, -9)}.items():
        toy.stock(name)
        report(toy, name, total_debt=debt, book_value=equity)
    found = run(toy, "select", "quality").column("z_score")
    assert found == near({"A": 1, "B": 0, "C": -1, "D": -1})


def test_without_fundamentals_the_table_is_named(toy):
    toy.stock("A")
    ran = run(toy, "select", "value")
    assert ran.status == 3 and "fundamentals" in ran.stderr


def test_momentum_spans_a_year_to_the_month_before_last(tmp_path):
    toy = Toy(tmp_path, "2023-01-02", "2024-03-01")
    path = {"2023-01-02": 50.0, "2023-01-31": 100.0, "2023-09-01": 120.0, "2024-02-01": 10.0}
    toy.stock("WHOLE", path)
    for name, first in {"SHORT": "2023-04-28", "YOUNG": "2023-05-01"}.items():
        toy.stock(name, path, days=weekdays(first, "2024-03-01"))
    toy.stock("GAP", path | {"2023-01-24": None, "2023-02-01": 100.0, "2023-01-31": None})
    toy.stock("HALTED", path | {"2024-01-19": None})
    toy.stock("SELDOM", path, volume=[float(each > day("2023-07-06")) for each in toy.days])
    ran = run(toy, "select", "momentum")
    found = ran.column("momentum")
    assert found["WHOLE"] == near(0.2 / stdev([0.2] + [0] * 260))
    assert found["SHORT"] == near(0.2 / stdev([0.2] + [0] * 197))  # from the end of April
    assert found["GAP"] == near(1.4 / stdev([1.0, 0.2] + [0] * 259))  # from the 23rd
    assert ran.column("reason")["SELDOM"].startswith("traded on 149 days")
    assert [name for name, rank in ran.column("rank").items() if rank] == ["GAP", "SHORT", "WHOLE"]

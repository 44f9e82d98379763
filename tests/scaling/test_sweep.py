from datetime import date

import numpy as np
import polars as pl
import pytest

from tests.scaling.family import CHILD, RULES, arguments
from tests.toy import spidx


def sweep(market, *settings, more=(), index="t-alone"):
    words = [word for setting in settings for word in ("--set", setting)]
    places = ("--data", market.data, "--configs", market.configs)
    return spidx("sweep", "--index", index, *places, "--from", "2024-02-01", *words, *more)


def backtest(market, rules):
    market.config(rules, "by-hand")
    ran = spidx(*arguments(market, "backtest", "--from", "2024-02-01", "--force", index="by-hand"))
    return ran.table.filter(return_type="TR").row(0, named=True)


def test_each_row_is_the_backtest_of_that_config(market, monkeypatch):
    monkeypatch.chdir(market.folder)
    table = sweep(market, "select.count=3,5", "weight.cap=null, 0.34").table
    assert not market.out.exists()
    grid = [(3, "null"), (3, "0.34"), (5, "null"), (5, "0.34")]
    assert table.select("select.count", "weight.cap").rows() == grid
    assert table["total_return"][:3].n_unique() == 3
    for row, (count, cap) in zip(table.iter_rows(named=True), grid, strict=True):
        rules = RULES.format(universe="toy", count=count).replace("by: fmc", f"by: fmc, cap: {cap}")
        expected = backtest(market, rules)
        for name in ("total_return", "annual_return", "volatility", "max_drawdown", "turnover"):
            assert row[name] == pytest.approx(expected[name], rel=1e-12)


def test_rows_cover_the_days_that_all_variants_have(market):
    table = sweep(market, "schedule.months=[2,3,4],[3]").table
    assert table["first_date"].to_list() == [date(2024, 3, 15)] * 2
    backtest(market, RULES.format(universe="toy", count=2))
    levels = market.stored("levels", "by-hand").filter(return_type="TR")
    levels = levels.filter(pl.col("date") >= date(2024, 3, 15))["level"].to_numpy()
    assert table["total_return"][0] == pytest.approx(levels[-1] / levels[0] - 1)
    assert table["max_drawdown"][0] == pytest.approx(
        min(levels / np.maximum.accumulate(levels)) - 1
    )


@pytest.mark.parametrize("setting", ["select.count=2", "select={count: 2}"])
def test_a_value_holds_throughout_history(market, setting):
    dated = "history: [{until: 2024-04-01, select: {count: 7}}]"
    market.config(RULES.format(universe="toy", count=4) + dated, "dated")
    swept = sweep(market, setting, index="dated").table["total_return"].item()
    assert swept == backtest(market, RULES.format(universe="toy", count=2))["total_return"]


def test_a_child_is_swept_on_its_parent(market):
    swept = sweep(market, "select.count=1,2", index="t-child").table["total_return"][1]
    assert swept == backtest(market, CHILD.format(count=2))["total_return"]


def test_a_variant_that_fails_is_named_and_the_others_are_printed(market):
    ran = sweep(market, "weight.cap=0.1,0.6")
    assert ran.status == 4
    assert "error: t-alone weight.cap=0.1:" in ran.stderr
    assert pl.read_csv(ran.stdout)["weight.cap"].to_list() == [0.6]


def test_the_series_can_be_chosen(market):
    gross, price = (
        sweep(market, "select.count=8", more=m).table for m in ([], ["--return-type=pr"])
    )
    assert (gross["return_type"].item(), price["return_type"].item()) == ("TR", "PR")
    assert gross["total_return"].item() > price["total_return"].item()
    assert "no series in EUR TR" in sweep(market, "select.count=8", more=["--currency=eur"]).stderr


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        (["select.cont=3"], "--set select.cont=3: unknown key 'select.cont'. Did you mean 'count'"),
        (["select.count=3,many"], "--set select.count=many: select.count"),
        (["select.count"], "Write it as KEY=V1,V2"),
        (["select..count=1"], "Write it as KEY=V1,V2"),
        (["select.count=[3"], "not a YAML list"),
        (["extends=other"], "only a rule can be set"),
        (["select.count=3", "select={count: 4}"], "set the same rule"),
        ([f"k{n}=0,1,2,3,4,5,6,7,8,9" for n in range(5)], "100,000 variants"),
    ],
)
def test_a_faulty_grid_is_refused_before_any_backtest(market, settings, message):
    ran = sweep(market, *settings)
    assert (ran.status, ran.stdout) == (2, b"")
    assert message in ran.stderr

"""The day of an index that follows series."""

import numpy as np
import polars as pl
import pytest

from tests.insight.markets import near
from tests.toy import day

MANAGED = """
name: Managed
kind: managed_risk
equity: stocks
bond: bonds
rate: cash
bond_weight: 0.3
target_volatility: 0.12
max_leverage: 1
lag: 2
base: {value: 100}
variance: {seed_returns: 20}
put: {strike: 0.875, maturity_years: 5, average_years: 1.375}
"""


@pytest.fixture
def followed(toy):
    random = np.random.default_rng(3)
    for name, deviation in (("stocks", 0.02), ("bonds", 0.003), ("cash", 0.0)):
        levels = (100 if deviation else 3.6) * np.cumprod(1 + random.normal(0, deviation, 99))
        for each, level in zip(toy.days, levels, strict=False):
            toy.add("series", date=each, series_id=name, value=level)
    return toy


def started(toy, config):
    toy.config(config)
    assert toy.run("backtest").status == 0
    return toy.stored("levels").with_columns(change=pl.col("level").pct_change())


def test_equity_bonds_and_cash_sum_to_the_return(followed):
    levels = started(followed, MANAGED)
    for on, change in levels["date", "change"].rows()[1:8]:
        parts = followed.run("explain", "--date", on, "--by", "security", write=False).table
        assert parts["contribution"].sum() == near(change)
        assert parts["weight"].sum() == near(1)
        assert parts["return"][2] == near(0.0003 if on.weekday() == 0 else 0.0001)


def test_the_terms_lead_to_the_allocation(followed):
    started(followed, MANAGED)
    term = dict(followed.run("explain", "--date", "2024-03-20").table["term", "value"].rows())
    for horizon in ("short", "long"):
        equity = term[f"target_weight_{horizon}"] * term[f"equity_volatility_{horizon}"]
        bonds = 0.3 * term[f"bond_volatility_{horizon}"]
        variance = equity**2 + bonds**2 + 2 * equity * bonds * term[f"correlation_{horizon}"]
        assert variance == near(0.12**2)
    assert term["target_weight"] == min(term["target_weight_short"], term["target_weight_long"])
    stored = followed.stored("allocations").filter(date=day("2024-03-20"))["equity_weight"].item()
    assert (term["uncapped_weight"], term["equity_weight"]) == near((stored, stored))


def test_the_first_day_has_terms_and_no_return(followed):
    first = started(followed, MANAGED)["date"][0]
    shown = followed.run("explain", "--date", first, "--format", "table").stdout.decode()
    assert "put_delta" in shown
    assert "came from" not in shown


def test_a_leveraged_index_pays_for_what_it_borrows(followed):
    started(followed, "{name: Twice, kind: derived, underlying: stocks, leverage: 2, rate: cash}")
    parts = followed.run("explain", "--date", "2024-03-20", "--by", "security").table
    assert parts["weight"].to_list() == [2, -1]
    assert parts["contribution"][1] == near(-0.0001)
    assert followed.run("report").status == 0


def test_what_needs_stocks_is_refused(followed):
    started(followed, MANAGED)
    (held := followed.folder / "held.csv").write_text("security_id,weight\nA,1\n")
    for arguments in (("explain", "--security", "A"), ("compare", "--against", held)):
        ran = followed.run(*arguments)
        assert ran.status == 2
        assert "holds no stocks" in ran.stderr
    assert "--by term or security" in followed.run("explain", "--by", "sector").stderr
    assert followed.run("compare", "--against", followed.out, "--tolerance", "0").status == 0

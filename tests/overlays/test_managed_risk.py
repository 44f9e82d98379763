import json
import shutil

import numpy as np
import polars as pl
import pytest

from spcli.config.catalog import Catalog
from tests.overlays import plain
from tests.overlays.plain import levels, near, ran, series, walk
from tests.toy import Toy, day, files_of, spidx, zigzag

START = "2024-04-01"  # the 66th day
CONFIG = (
    "extends: sp500-managed-risk-moderate\nname: Toy\nequity: stocks\nbond: bonds\nrate: cash\n"
)


@pytest.fixture
def toy(tmp_path):
    toy = Toy(tmp_path, last="2024-06-28")
    toy.equity, toy.bond = walk(toy.days, 0.014, 1), walk(toy.days, 0.004, 2)
    toy.percent = [3 + i / 50 for i in range(len(toy.days))]
    for name, values in {"stocks": toy.equity, "bonds": toy.bond, "cash": toy.percent}.items():
        series(toy, name, values)
    toy.config(CONFIG)
    return toy


def assert_follows_the_rules(toy, start=65, **terms):
    level, weight = plain.managed_risk(toy.days, toy.equity, toy.bond, toy.percent, start, **terms)
    assert levels(toy) == near(dict(zip(toy.days[start:], level, strict=True)))
    assert toy.stored("allocations")["equity_weight"].to_list() == near(weight)


@pytest.mark.parametrize(
    ("variant", "bonds", "target", "years"),
    [
        ("", 0.0, 0.18, 1.375),
        ("-aggressive", 0.1, 0.16, 1.375),
        ("-moderate-aggressive", 0.2, 0.14, 1.375),
        ("-moderate", 0.3, 0.12, 1.375),
        ("-moderate-conservative", 0.4, 0.10, 1.75),
        ("-conservative", 0.5, 0.08, 2.125),
    ],
)
def test_each_variant_follows_the_rules(toy, variant, bonds, target, years):
    toy.config(CONFIG.replace("-moderate", variant))
    ran(toy, "backtest", "--from", START)
    assert_follows_the_rules(toy, bonds=bonds, target=target, years=years)
    total = pl.sum_horizontal("equity_weight", "bond_weight", "cash_weight")
    assert toy.stored("allocations").select(total).to_series().to_numpy() == near(1)


def test_the_sample_feeds_all_48(tmp_path):
    table = spidx("backtest", "--index", "*managed-risk*", "--out", tmp_path).table
    assert len(table) == 48
    assert table.filter(currency="AUD")["index"].str.contains("^asx|australia").sum() == 12
    # Within its target, and not because it sits in cash.
    catalog = Catalog()
    for name, volatility in table["index", "volatility"].iter_rows():
        assert 0.3 < volatility / catalog[name].rules.target_volatility < 1


def test_matches_a_separate_implementation_on_real_data(real_data, tmp_path):
    name = "sp500-managed-risk-moderate"
    chosen = ("--index", name, "--data", real_data / "us", "--from", "2000-01-03")
    assert spidx("backtest", *chosen, "--out", tmp_path).status == 0
    expected = pl.read_csv(real_data / "expected" / f"{name}.csv", try_parse_dates=True)
    ours, held = (
        pl.read_parquet(tmp_path / name / f"{file}.parquet").head(len(expected))
        for file in ("levels", "allocations")
    )
    assert ours["date"].equals(expected["date"])
    assert (ours["level"] / expected["level"] - 1).abs().max() < 1e-9
    assert (held["equity_weight"] - expected["equity_weight"]).abs().max() < 1e-8


def test_by_default_it_starts_on_the_60th_return(toy):
    ran(toy, "level")
    assert_follows_the_rules(toy, start=60)


@pytest.mark.parametrize(("move", "weight"), [(1e-7, 0.7), (0, 0)], ids=["nearly flat", "flat"])
def test_a_flat_equity_series(toy, move, weight):
    series(toy, "stocks", zigzag(toy.days, move).tolist())
    ran(toy, "backtest")
    assert toy.stored("allocations")["equity_weight"].to_numpy() == near(weight)


def test_no_equity_where_the_bonds_alone_pass_the_target(toy):
    series(toy, "bonds", zigzag(toy.days, 0.1).tolist())
    series(toy, "stocks", zigzag(toy.days, 0.01).tolist())  # so both roots are negative
    ran(toy, "backtest")
    assert set(toy.stored("allocations")["equity_weight"]) == {0}


def test_a_series_in_another_currency_is_converted(toy):
    per_usd = walk(toy.days, 0.005, 3, start=150)
    toy.rates("JPY", per_usd)
    series(toy, "stocks", np.multiply(toy.equity, per_usd).tolist(), currency="JPY")
    ran(toy, "backtest", "--from", START)
    assert_follows_the_rules(toy)


def test_the_base_date_has_the_base_value(toy):
    toy.config(CONFIG + "base: {date: 2024-05-01, value: 500}")
    ran(toy, "backtest", "--from", START)
    assert levels(toy)[day("2024-05-01")] == 500 != levels(toy)[day(START)]


def test_nights_equal_the_backtest(toy):
    toy.config(CONFIG + "derived: {net: {decrement: {fee: 0.01}}}")
    nights = [START, "2024-04-02", "2024-04-03", "2024-04-08", "2024-05-20", "2024-06-28"]
    plain.assert_nights_equal_the_backtest(toy, START, nights)


def test_a_rate_may_come_a_day_late(toy):
    series(toy, "cash", toy.percent[:100], toy.days[:100])
    ran(toy, "backtest", "--from", START, "--to", toy.days[100])
    series(toy, "cash", toy.percent)
    ran(toy, "level", "--strict")
    assert_follows_the_rules(toy)
    series(toy, "cash", 4.0)
    assert "changed since publication, for cash" in ran(toy, "level").stderr


def test_a_night_prints_the_new_levels_and_a_second_changes_nothing(toy):
    ran(toy, "backtest", "--to", "2024-06-26")
    assert ran(toy, "level").table["date"].to_list() == toy.days[-2:]
    before, again = files_of(toy.out), ran(toy, "level")
    assert again.table.is_empty() and "up to date" in again.stderr
    assert files_of(toy.out) == before


@pytest.mark.parametrize("change", ["old", "rescaled"])
def test_a_night_goes_on_from_what_is_stored(toy, change):
    ran(toy, "backtest", "--from", START, "--to", toy.days[100])
    changed = [2 * v if change == "rescaled" or i == 90 else v for i, v in enumerate(toy.equity)]
    series(toy, "stocks", changed)
    assert ("rescaled" in ran(toy, "level").stderr) == (change == "rescaled")
    assert_follows_the_rules(toy)


def test_a_corrected_last_close_stands_and_is_made_up_for(toy):
    ran(toy, "backtest", "--from", START, "--to", toy.days[100])
    series(toy, "stocks", [v + (i == 100) for i, v in enumerate(toy.equity)])
    assert "the stored level rests on" in ran(toy, "level").stderr
    assert_follows_the_rules(toy)


@pytest.mark.parametrize("since", [START, "2024-05-06"])
def test_a_restatement_equals_a_backtest_on_the_corrected_data(toy, since):
    toy.config(CONFIG + "derived: {twice: {leverage: 2, rate: cash}}")
    ran(toy, "backtest", "--from", START)
    ran(toy, "rebalance")
    toy.equity[90] *= 1.05
    series(toy, "stocks", toy.equity)
    assert "--restate-from 2024-05-06" in ran(toy, "level").stderr
    assert ran(toy, "level", "--restate-from", since).table["date"].min() == toy.days[90]
    restated = files_of(toy.out)
    assert "toy-index/superseded/1/proforma/2024-06-28.csv" in restated
    shutil.rmtree(toy.out)
    ran(toy, "backtest", "--from", START)
    assert files_of(toy.out) == {n: c for n, c in restated.items() if "superseded" not in n}


@pytest.mark.parametrize(
    ("arguments", "status"),
    [
        (["2024-06-30"], 0),
        (["2024-07-01"], 0),
        (["2024-07-02"], 3),
        (["2024-07-02", "--closed", "TOYX"], 0),
    ],
    ids=["a Sunday", "a holiday", "late data", "an unforeseen closure"],
)
def test_a_night_past_the_last_level(toy, arguments, status):
    toy.add("holidays", exchange="TOYX", date="2024-07-01")
    toy.config(CONFIG.replace("stocks", "{of: stocks, calendar: TOYX}"))
    result = toy.run("level", "--date", *arguments)
    assert result.status == status and bool(files_of(toy.out)) == (status == 0)
    assert ("no level for 2024-07-02" if status else "is a holiday") in result.stderr


def test_a_different_backtest_needs_force(toy):
    ran(toy, "backtest", "--from", START)
    before = files_of(toy.out)
    assert "runs on further" in ran(toy, "backtest", "--from", START, "--to", "2024-05-01").stderr
    series(toy, "cash", 1.0)
    refused = toy.run("backtest", "--from", START)
    assert refused.status == 2 and "--force" in refused.stderr
    assert files_of(toy.out) == before
    ran(toy, "backtest", "--from", START, "--force")
    after = files_of(toy.out)
    for name in ("levels.parquet", "allocations.parquet"):
        old = before[f"toy-index/{name}"]
        assert after[f"toy-index/superseded/1/{name}"] == old != after[f"toy-index/{name}"]


@pytest.mark.parametrize("command", ["weight", "rebalance"])
@pytest.mark.parametrize(("stored", "start"), [(True, 65), (False, 60)])
def test_the_weights_of_a_day(toy, command, stored, start):
    if stored:
        ran(toy, "backtest", "--from", START, "--to", "2024-04-15")
    equity = plain.managed_risk(toy.days, toy.equity, toy.bond, toy.percent, start)[1][99 - start]
    table = ran(toy, command, "--date", "2024-05-19").table  # a Sunday, after day 99
    assert dict(table["name", "weight"].iter_rows()) == near(
        {"equity": equity, "bond": 0.3, "cash": 0.7 - equity}
    )
    assert (toy.out / "toy-index/proforma/2024-05-17.csv").exists() == (command == "rebalance")


def test_there_is_nothing_to_select(toy):
    result = ran(toy, "select")
    assert result.table.is_empty() and "nothing to select" in result.stderr


def test_list_names_the_series_that_are_missing(toy):
    toy.config(CONFIG.replace("bond: bonds", "bond: gilts"))
    assert ran(toy, "list").table["lacks"].to_list() == ["series gilts"]
    refused = toy.run("backtest")
    assert refused.status == 3 and "no series 'gilts'" in refused.stderr


def test_fewer_than_60_returns_before_the_start(toy):
    refused = toy.run("backtest", "--from", toy.days[59])
    assert refused.status == 3 and not files_of(toy.out)
    assert "60 returns" in refused.stderr and f"start from {toy.days[60]}" in refused.stderr


@pytest.mark.parametrize("name", ["bonds", "cash"])
def test_a_series_that_begins_too_late(toy, name):
    series(toy, name, 5.0, toy.days[66:])
    refused = toy.run("backtest", "--from", START)
    assert refused.status == 3 and "Add earlier data" in refused.stderr


@pytest.mark.parametrize(("name", "value"), [("stocks", 0), ("bonds", -1)])
def test_a_level_of_zero_or_less(toy, name, value):
    series(toy, name, [value if i == 99 else 100 + i % 2 for i in range(len(toy.days))])
    refused = toy.run("backtest")
    assert refused.status == 3 and f"({name}, 2024-05-17): a level must be above" in refused.stderr
    ran(toy, "backtest", "--to", "2024-05-16")


@pytest.mark.parametrize("name", ["bonds", "cash"])
@pytest.mark.parametrize("length", [3, 12])
def test_a_gap_is_carried_and_a_long_one_reported(toy, name, length):
    values, gap = toy.bond if name == "bonds" else toy.percent, range(80, 80 + length)
    series(toy, name, [None if i in gap else value for i, value in enumerate(values)])
    values[gap.start : gap.stop] = [values[79]] * length
    assert toy.run("backtest", "--from", START, "--strict").status == (3 if length == 12 else 0)
    result = ran(toy, "backtest", "--from", START, "--to", "2024-06-27")
    assert (f"{name} is carried for over 10 days" in result.stderr) == (length == 12)
    manifest = json.loads((toy.out / "toy-index/manifest.json").read_text())
    assert len(manifest["notices"]) == (length == 12)
    ran(toy, "level", "--strict")  # a gap that is past fails no later night
    assert_follows_the_rules(toy)


@pytest.mark.parametrize(
    ("rate", "doubted"), [(0.05, True), (0.1525, True), (0.15, False), (0, False), (-0.5, False)]
)
def test_rates_that_look_like_fractions(toy, rate, doubted):
    series(toy, "cash", rate)
    assert ("look like fractions" in ran(toy, "backtest").stderr) == doubted


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("target_volatility: 12", "less than 1"),
        ("max_leverage: 0.2", "bond_weight cannot be above"),
        ("currencies: [USD, EUR]", "has one"),
        ("history: {until: 2024-05-01, lag: 1}", "cannot change by date"),
    ],
)
def test_a_bad_config(toy, line, cause):
    toy.config(CONFIG + line)
    refused = toy.run("backtest")
    assert refused.status == 2 and cause in refused.stderr

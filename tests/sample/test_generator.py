"""The sample is clean: its tables pass the reader's checks and agree with each other."""

from datetime import date

import numpy as np
import polars as pl
import pytest
from polars import col

from spcli.checks.suspicious import suspicions
from spcli.market.schema import ACTION_TYPES
from spcli.sample import TABLE_NAMES, recipe_path


@pytest.fixture(scope="module")
def moves(sample_tables):
    prices = sample_tables["prices"].with_columns(
        before=col("close").shift().over("security_id"),
    )
    return prices.drop_nulls("before").with_columns(move=col("close") / col("before"))


@pytest.fixture(scope="module")
def on_ex_dates(sample_tables, moves):
    actions = sample_tables["actions"].rename({"ex_date": "date"})
    closes = sample_tables["prices"].select("date", other_id="security_id", other_close="close")
    return actions.join(moves, on=["date", "security_id"]).join(
        closes, on=["date", "other_id"], how="left"
    )


def test_the_reader_accepts_every_table(sample_market, sample_tables):
    for name in set(TABLE_NAMES) - {"prices"}:
        assert len(sample_market.folder.read(name)) == len(sample_tables[name])
    events = sample_market.adjustments.between(date(2020, 1, 1), date(2025, 1, 1))
    assert {event.action.type for event in events} == set(ACTION_TYPES) - {"dividend"}
    assert sample_market.folder.synthetic


@pytest.mark.parametrize("name", TABLE_NAMES)
def test_the_excerpts_are_rows_of_the_sample(sample_tables, name):
    table = sample_tables[name]
    shown = pl.read_csv(recipe_path().with_name(f"{name}.csv"), schema_overrides=table.schema)
    found = table.join(shown, on=table.columns, how="semi", nulls_equal=True)
    assert len(found) == len(shown) > 0, "run: python -m sample_data.refresh"


def test_prices_are_in_order_of_date_and_id(sample_tables):
    same_day = col("date") == col("date").shift()
    later = (col("date") > col("date").shift()) | (
        same_day & (col("security_id") > col("security_id").shift())
    )
    assert sample_tables["prices"].select(later.all()).item()


def test_no_jump_is_unexplained(sample_tables, moves):
    actions = sample_tables["actions"].filter(col("type") != "dividend")
    plain = moves.join(
        actions, left_on=["date", "security_id"], right_on=["ex_date", "security_id"], how="anti"
    )
    assert 1 / 1.5 < plain["move"].min() < plain["move"].max() < 1.5


def test_nothing_looks_suspicious(sample_market):
    everyone, prices = np.arange(len(sample_market.securities)), sample_market.prices
    found = suspicions(sample_market, everyone, prices.first, prices.last)
    assert found.rows() == []


@pytest.mark.parametrize(
    ("kind", "holding"),
    [
        ("split", col("close") * col("ratio")),
        ("dividend", col("close") + col("amount")),
        ("special_dividend", col("close") + col("amount")),
        ("spin_off", col("close") + col("ratio") * col("other_close")),
        ("rights", col("close") + col("ratio") * (col("close") - col("amount")).clip(0)),
    ],
)
def test_an_action_leaves_a_holder_no_richer(sample_tables, on_ex_dates, kind, holding):
    rows = on_ex_dates.filter(col("type") == kind, col("currency").is_null())
    listed = sample_tables["actions"].filter(col("type") == kind, col("currency").is_null())
    gains = rows.select(holding / col("before") - 1).to_series()
    assert len(gains) == len(listed)
    assert gains.abs().max() < 0.3
    assert abs(gains.mean()) < 4 * 0.02 / len(gains) ** 0.5 + 0.001  # a day's noise is under 2%


def test_nothing_trades_after_its_end(sample_tables):
    endings = sample_tables["actions"].filter(col("type").is_in(["merger", "delisting"]))
    last = sample_tables["prices"].group_by("security_id").agg(col("date").max())
    gaps = endings.join(last, on="security_id").select(col("ex_date") - col("date")).to_series()
    assert len(gaps) == len(endings)
    assert gaps.dt.total_days().min() >= 1


def test_exchanges_trade_on_their_week_except_on_holidays(sample_market, sample_tables):
    exchanges = sample_tables["securities"].select("security_id", "exchange").unique()
    priced = sample_tables["prices"].join(exchanges, on="security_id")
    for exchange, days in priced.group_by("exchange").agg(col("date").unique().sort()).rows():
        weeks = sample_market.geography.trading_weeks(exchange)
        week = [name for start, name in weeks if start <= date(2022, 1, 3)][-1]
        closed = sample_tables["holidays"].filter(exchange=exchange)["date"].to_numpy()
        every = np.arange("2022-01-03", "2025-01-01", dtype="datetime64[D]")
        mask = {"mon-fri": "1111100", "sun-thu": "1111001"}[week]
        expected = every[np.is_busday(every, mask, closed)].tolist()
        assert [day for day in days if day >= date(2022, 1, 3)] == expected, exchange


def test_market_values_carry_across_splits(sample_market, sample_tables):
    splits = sample_tables["actions"].filter(type="split")
    codes = sample_market.securities.codes(splits["security_id"])
    first, last = (
        sample_market.share_counts(codes, day).shares
        for day in (date(2021, 10, 8), date(2024, 12, 31))
    )
    assert last / first == pytest.approx(splits["ratio"].to_numpy(), rel=0.1)


def test_asia_follows_the_americas_a_day_late(sample_tables):
    levels = sample_tables["series"].pivot("series_id", index="date", values="value").sort("date")
    daily = levels.select(us="sp500-tr", asia="asx-200-tr").drop_nulls()
    daily = daily.select(pl.all().pct_change())
    assert daily.select(pl.corr("asia", col("us").shift())).item() > 0.25
    assert abs(daily.select(pl.corr("us", col("asia").shift())).item()) < 0.12


def test_every_equity_series_reaches_the_last_day(sample_tables):
    levels = sample_tables["series"].filter(col("series_id").str.ends_with("-tr"))
    ends = levels.group_by("series_id").agg(col("date").max())
    assert set(ends["date"]) == {sample_tables["prices"]["date"].max()}

"""Real markets, against published figures and the results of a separate implementation."""

import numpy as np
import polars as pl
import pytest

from tests.toy import spidx


def read(path):
    return pl.read_csv(path, try_parse_dates=True, schema_overrides={"security_id": pl.String})


@pytest.fixture(scope="module")
def low_volatility(real_data, tmp_path_factory):
    out = tmp_path_factory.mktemp("us")
    folders = ("--data", real_data / "us", "--out", out)
    ran = spidx("backtest", "--index", "sp500-low-vol", *folders, "--from", "2015-02-01")
    assert ran.status == 0, ran.stderr
    return out / "sp500-low-vol"


def series(folder, return_type):
    levels = pl.read_parquet(folder / "levels.parquet")
    return levels.filter(currency="USD", return_type=return_type, variant="standard")


@pytest.mark.parametrize("return_type", ["PR", "TR"])
def test_low_volatility_levels_match_the_separate_implementation(
    real_data, low_volatility, return_type
):
    expected = read(real_data / "expected/sp500-low-vol.csv")
    ours = series(low_volatility, return_type).head(len(expected))
    assert ours["date"].equals(expected["date"])
    assert (ours["level"] / expected[return_type] - 1).abs().max() < 1e-9


def test_low_volatility_tracks_the_published_total_return(real_data, low_volatility):
    published = read(real_data / "published/sp500-low-vol-tr.csv")
    both = series(low_volatility, "TR").join(published, "date").sort("date")
    gaps = both["level"].pct_change() - both["level_right"].pct_change()
    assert len(both) == len(published)
    assert gaps.std() * np.sqrt(252) < 0.0035


def test_low_volatility_holds_the_names_of_the_fund_that_tracks_it(real_data, low_volatility):
    ours = pl.read_parquet(low_volatility / "proforma/2021-11-19.parquet")
    fund = read(real_data / "published/splv-holdings-2021-12.csv")
    assert set(ours.filter(pl.col("weight") > 0)["security_id"]) == set(fund["security_id"])


def test_ossiams_weights_match_the_separate_implementation(real_data, tmp_path):
    ran = spidx(
        "rebalance", "--index", "ossiam-em-mv", "--data", real_data / "em", "--out", tmp_path
    )
    expected = dict(read(real_data / "expected/ossiam-em-mv-2024-09.csv").iter_rows())
    assert len(expected) == 120
    assert ran.column("weight") == pytest.approx(expected, abs=1e-5)


def test_ossiams_three_indices_run_through_four_rebalances(real_data, tmp_path):
    ran = spidx("backtest", "--index", "ossiam-*", "--data", real_data / "em", "--out", tmp_path)
    assert len(ran.table.filter(variant="standard")) == 3 * 2 * 3
    targets = pl.read_parquet(tmp_path / "ossiam-em-mv/targets.parquet")
    squares = targets.group_by("effective_date").agg((pl.col("weight") ** 2).sum())
    rebalances = squares.filter(pl.col("effective_date").dt.month().is_in([3, 9]))
    assert rebalances["weight"].to_list() == pytest.approx([1 / 80] * 4, abs=1e-8)

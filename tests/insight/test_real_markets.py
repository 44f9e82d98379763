"""`compare` against published figures, as docs/validation.md reports them."""

import shutil

import numpy as np
import polars as pl
import pytest

from tests.toy import day, spidx

TAKEOVERS = (
    ("2015-08-21", "POM"),
    *((on, name) for on in ("2017-08-18", "2018-02-16") for name in ("MON", "TWX")),
)
WORST = [day("2015-08-25"), day("2018-04-09"), day("2017-11-08")]


def low_volatility(data, out, *period):
    common = ("--index", "sp500-low-vol", "--data", data, "--out", out)
    assert spidx("backtest", *common, *period).status == 0
    return lambda *arguments: spidx("compare", *common, "--against", *arguments).table


def test_the_published_levels_and_the_funds_holdings(real_data, tmp_path):
    compare = low_volatility(
        real_data / "us", tmp_path, "--from", "2015-02-01", "--to", "2021-12-02"
    )
    path = real_data / "published" / "sp500-low-vol-tr.csv"
    ours = pl.read_parquet(tmp_path / "sp500-low-vol" / "levels.parquet")
    both = pl.read_csv(path, try_parse_dates=True).join(
        ours.filter(currency="USD", return_type="TR", variant="standard"), on="date"
    )
    gaps = np.diff(
        np.log(both.sort("date").select(pl.col("level_right") / pl.col("level"))), axis=0
    )
    error = compare(path)["tracking_error"].item()
    assert error == pytest.approx(gaps.std() * np.sqrt(252), rel=0.02)
    assert error < 0.0031
    days = compare(path, "--by", "day").sort(-pl.col("difference").abs())
    assert days["date"].head(3).to_list() == WORST
    held = compare(real_data / "published" / "splv-holdings-2021-12.csv")
    assert held["held_by"].to_list() == ["both"] * 100


def test_takeover_targets_explain_the_worst_days(real_data, tmp_path):
    data = shutil.copytree(real_data / "us", tmp_path / "us", copy_function=shutil.copyfile)
    data.chmod(0o755)
    rows = [f"sp500-low-vol,{on},exclude,{name},takeover\n" for on, name in TAKEOVERS]
    (data / "overrides.csv").write_text("index,date,decision,security_id,note\n" + "".join(rows))
    compare = low_volatility(data, tmp_path / "out", "--from", "2015-08-01", "--to", "2018-04-09")
    days = compare(real_data / "published" / "sp500-low-vol-tr.csv", "--by", "day")
    left = days.filter(pl.col("date").is_in(WORST))["difference"].abs()
    assert len(left) == 3
    assert left.max() < 4e-4

"""The shipped indices on real markets."""

import json

import polars as pl
import pytest

from tests.toy import spidx

QUINTILES = ("high-vol", "low-value", "low-quality", "low-momentum")
UNIVERSES = {
    "korea-bmi": ["KR"],
    "saudi-arabia": ["SA"],
    "pan-asia-ex-nz-lmc": ["CN", "ID", "IN", "KR", "MY", "TW"],
    "emerging-plus-lmc": ["BR", "CN", "ID", "IN", "KR", "MY", "PL", "SA", "TR", "TW"],
}
SLACK = 1e-8


def targets(out, index):
    """The holdings of each rebalance, oldest first."""
    table = pl.read_parquet(out / index / "targets.parquet").filter(pl.col("weight") > 0)
    return table.sort("effective_date").partition_by("effective_date")


def backtest(data, out, indices, *period):
    named = [word for index in indices for word in ("--index", index)]
    summary = spidx("backtest", *named, "--data", data, "--out", out, *period).table
    standard = summary.filter(return_type="TR", currency="USD", variant="standard")
    return dict(standard.select("index", "volatility").rows())


def test_the_quintile_indices_of_the_sp500(real_data, tmp_path):
    names = [f"sp500-{factor}" for factor in QUINTILES]
    period = ("--from", "2015-01-01", "--to", "2017-12-29")
    volatility = backtest(real_data / "us", tmp_path, names, *period)
    assert max(volatility, key=volatility.get) == "sp500-high-vol"
    high, value, quality, momentum = (targets(tmp_path, name) for name in names)
    assert [len(each) for each in (high, value, quality, momentum)] == [12, 6, 6, 6]
    assert {len(table) for table in (*high, *value, *quality)} == {100}
    for table in (*value, *quality):
        assert 0.0005 - SLACK <= table["weight"].min() <= table["weight"].max() <= 0.05 + SLACK
    for table in momentum:  # a fifth of those with a share count
        assert 85 <= len(table) <= 102 and table["weight"].max() <= 0.09 + SLACK


def test_the_top_80_percent_runs_to_2022(real_data, tmp_path):
    index = "sp500-low-vol-top-80"
    backtest(real_data / "us", tmp_path, [index], "--from", "2015-01-01")
    assert [len(table) for table in targets(tmp_path, index)] == [400] * 32
    assert pl.read_parquet(tmp_path / index / "levels.parquet")["date"].max().year == 2022


def test_ossiam_holds_what_a_separate_implementation_does(real_data):
    expected = pl.read_csv(real_data / "expected" / "ossiam-em-mv-2024-09.csv")
    ran = spidx("weight", "--index", "ossiam-em-mv", "--data", real_data / "em")
    weights = dict(expected.select("security_id", "weight").rows())
    assert ran.column("weight") == pytest.approx(weights, abs=1e-5)


def test_ossiam_and_its_regions_run_through_every_rebalance(real_data, tmp_path):
    backtest(real_data / "em", tmp_path, ["ossiam-*"])
    for name in ("ossiam-em-mv", "ossiam-em-asia-mv", "ossiam-em-latam-mv"):
        stored = {path.stem[:7] for path in (tmp_path / name / "proforma").glob("*.csv")}
        assert {"2023-03", "2023-09", "2024-03", "2024-09"} <= stored


def test_low_volatility_indices_keep_their_limits_on_emerging_markets(real_data, tmp_path):
    data, out = tmp_path / "data", tmp_path / "out"
    data.mkdir()
    for name in ("fx", "prices", "securities", "shares"):
        (data / f"{name}.parquet").write_bytes((real_data / "em" / f"{name}.parquet").read_bytes())
    described = pl.read_parquet(data / "securities.parquet")
    members = pl.read_parquet(real_data / "em" / "membership.parquet").join(
        described, "security_id"
    )
    pl.concat(
        members.filter(pl.col("country").is_in(countries)).with_columns(universe=pl.lit(name))
        for name, countries in UNIVERSES.items()
    ).write_parquet(data / "membership.parquet")
    names = (
        "korea-low-vol",
        "saudi-low-vol",
        "pan-asia-low-vol",
        "em-low-vol",
        "em-low-vol-select",
    )
    backtest(data, out, names, "--from", "2023-01-01")
    korea, saudi, asia, emerging, select = (
        [table.join(described, "security_id") for table in targets(out, name)] for name in names
    )
    assert [len(each) for each in (korea, saudi, asia, emerging, select)] == [4, 8, 9, 8, 8]

    def largest(tables, group, measure):
        return max(table.group_by(group).agg(x=measure)["x"].max() for table in tables)

    weight = pl.sum("weight")
    assert {len(table) for table in (*korea, *asia, *select)} == {50}
    assert largest([*korea, *asia], "security_id", weight) <= 0.03 + SLACK
    assert largest([*korea, *asia], "sector", pl.len()) <= 15
    assert largest(korea, "sector", weight) <= 0.30 + SLACK
    assert largest(asia, "country", pl.len()) <= 10
    assert largest(asia, "country", weight) <= 0.20 + SLACK
    # The vendor's Saudi volumes collapse in mid-2023, and leave too few stocks for the limits.
    manifest = json.loads((out / "saudi-low-vol" / "manifest.json").read_text())
    assert any("100% per security, and 1 stock is held" in text for text in manifest["notices"])
    relaxed = manifest["relaxed"]
    assert {each["effective_date"] for each in relaxed} == {"2023-06-18", "2023-09-17"}
    del saudi[1:3]
    assert largest(saudi, "sector", weight) <= 0.40 + SLACK
    assert min(len(table) for table in saudi) >= 30
    assert {len(table) for table in emerging} == {200}
    assert not {"IN"} & set(pl.concat([*asia, *emerging])["country"])  # listed at home alone
    assert not {"IN", "BR"} & set(pl.concat(select)["country"])

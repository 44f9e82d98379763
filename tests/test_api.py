import logging
import re
import subprocess
import sys
from datetime import date, datetime
from pathlib import Path

import polars as pl
import pytest
from polars.testing import assert_frame_equal

import spcli
from tests.scaling.family import RULES, arguments, family
from tests.toy import files_of, spidx

ROOT = Path(__file__).parent.parent


@pytest.fixture
def market(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    market = family(tmp_path)
    market.places = {"data": market.data, "configs": str(market.configs)}
    return market


def printed(market, *command, index="t-child"):
    return pl.read_parquet(
        spidx(*arguments(market, *command, "--format=parquet", index=index)).stdout
    )


@pytest.mark.parametrize("name", ["select", "weight", "rebalance"])
def test_a_review_is_the_commands_table_and_stores_nothing(market, name):
    before = files_of(market.folder)
    table = getattr(spcli, name)("t-child", date="2024-03-20", **market.places)
    assert files_of(market.folder) == before
    assert_frame_equal(table, printed(market, name, "--date", "2024-03-20"), check_exact=True)


def test_a_backtest_gives_the_levels_or_the_summary(market):
    period = {"start": date(2024, 2, 1), "end": datetime(2024, 4, 10, 18)}
    levels = spcli.backtest("t-child", **period, **market.places)
    summary = spcli.backtest("t-child", summary=True, **period, **market.places)
    assert not market.out.exists()
    assert summary.equals(printed(market, "backtest", "--from", "2024-02-01", "--to", "2024-04-10"))
    assert levels.equals(market.stored("levels", "t-child"))


def test_with_out_it_stores_what_the_command_does(market):
    spcli.backtest("t-child", out="ours", **market.places)
    printed(market, "backtest")
    assert files_of("ours") == files_of(market.out) != {}
    shorter = spcli.backtest("t-child", out="ours", end="2024-04-10", **market.places)
    assert shorter["date"].max() == date(2024, 4, 10)


def test_stocks_may_be_a_frame_some_ids_or_a_file(market):
    chosen = spcli.select("t-alone", **market.places)
    ids = chosen.filter("selected")["security_id"]
    chosen.write_csv("chosen.csv")
    own = spcli.weight("t-alone", **market.places)["weight"]
    for given in (chosen, ids, list(ids), "chosen.csv"):
        assert spcli.weight("t-alone", selection=given, **market.places)["weight"].equals(own)
    assert spcli.weight("t-alone", selection=["S3"], **market.places)["weight"].to_list() == [1]


def test_current_constituents_keep_their_place_in_a_buffer(market):
    market.config(RULES.format(universe="toy", count="2, buffer: {enter: 0.5, stay: 4}"), "own")
    last = spcli.select("configs/own.yaml", data="data").sort("rank")["security_id"][-1]
    kept = spcli.select("configs/own.yaml", data="data", current=[last])
    assert last in kept.filter("selected")["security_id"]


def test_doubts_are_warnings_and_notices_are_logged(market, caplog):
    market.add("prices", date="2024-01-02", security_id="STRAY", close=1.0)
    market.write()
    with caplog.at_level(logging.INFO, "spcli"), pytest.warns(spcli.DataWarning) as caught:
        spcli.select("t-alone", **market.places)
    assert "STRAY" in str(caught[0].message)
    assert caught[0].filename == __file__
    assert "is a launch" in caplog.text
    with pytest.raises(spcli.SpidxError, match="STRAY"), pytest.warns(spcli.DataWarning):
        spcli.select("t-alone", strict=True, **market.places)


@pytest.mark.parametrize(
    ("index", "more", "error", "message"),
    [
        ("t-alon", {}, spcli.SpidxError, "Did you mean 't-alone'"),
        ("t-*", {}, spcli.SpidxError, "matches 5 indices"),
        ("t-alone", {"date": "20/03/2024"}, spcli.SpidxError, "is not a date"),
        ("t-alone", {"date": "2030-01-01"}, spcli.SpidxError, "outside the data"),
        ("t-alone", {"current": pl.DataFrame({"x": [1]})}, spcli.SpidxError, "security_id"),
        ("t-alone", {"current": "absent.csv"}, spcli.SpidxError, "absent.csv"),
        ("t-alone", {"out": "s3://bucket"}, spcli.SpidxError, "not an address"),
        ("t-alone", {"dta": "data"}, TypeError, "'dta'"),
    ],
)
def test_faults_are_named(market, index, more, error, message):
    with pytest.raises(error, match=message):
        spcli.select(index, **market.places | more)


def test_importing_the_package_imports_nothing_else():
    code = "import sys; known = {*sys.modules}; import spcli; print(*{*sys.modules} - known)"
    ran = subprocess.run([sys.executable, "-c", code], cwd=ROOT, capture_output=True, text=True)
    assert ran.stdout.split() == ["spcli"]


def test_the_manuals_examples_run_on_the_sample(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    blocks = re.findall(r"```python\n(.*?)```", (ROOT / "docs/python.md").read_text(), re.S)
    with pytest.warns(spcli.DataWarning) as caught:
        exec("\n".join(blocks), names := {})
    assert "synthetic" in str(caught[0].message)
    assert names["weights"]["weight"].sum() == pytest.approx(1)

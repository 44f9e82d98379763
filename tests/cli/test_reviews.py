"""select, weight and rebalance from the command line, on a small minimum variance index."""

import io
import json
import subprocess
import sys

import numpy as np
import polars as pl
import pytest

from spcli.weighting.programme import Programme
from tests.toy import Toy, files_of, spidx

SMALL = """
extends: ossiam-em-mv
calendar: {exchanges: TOYX}
screens: {capacity: null, most_liquid: {days: 20}}
weight:
  minimum_variance: {returns: 40, diversification: 6}
  cap: 0.3
  group_caps: {sector: 1, country: 0.7}
"""


@pytest.fixture
def toy(tmp_path):
    toy, random = Toy(tmp_path, last="2024-03-15"), np.random.default_rng(0)
    toy.config(SMALL)
    toy.rates("BRL", 5.0)
    for i, name in enumerate(["NA", "0700", "ON", *"ABCDEFG"]):
        closes = 100 * np.cumprod(1 + random.normal(0, 0.01 + i / 500, len(toy.days)))
        place = {"country": "BR", "currency": "BRL"} if i % 2 else {"country": "KR"}
        toy.stock(name, closes, of="ifci", **place)
    return toy


def assert_refused(toy, status, *causes, arguments=(), **options):
    ran = toy.run("rebalance", *arguments, **options)
    assert (ran.status, ran.stdout) == (status, b""), ran.stderr
    assert all(cause in ran.stderr for cause in causes), ran.stderr
    assert not toy.out.is_dir() or files_of(toy.out) == {}


def test_rebalance_prints_the_pro_forma_that_it_stores(toy):
    ran = toy.run("rebalance")
    assert ran.stdout == (toy.out / "toy-index/proforma/2024-03-15.csv").read_bytes()
    table = toy.stored("proforma/2024-03-15")
    assert table.columns == [
        *("index", "effective_date", "security_id", "name", "country", "sector", "currency"),
        *("weight", "index_shares", "reference_price", "change"),
    ]
    assert (table["weight"].sum(), (table["weight"] ** 2).sum()) == pytest.approx((1, 1 / 6))
    per_usd = np.where(table["currency"] == "BRL", 5, 1)
    values = (table["index_shares"] * table["reference_price"]).to_numpy() / per_usd
    assert values == pytest.approx(1e9 * table["weight"].to_numpy(), rel=1e-12)


@pytest.mark.parametrize("form", ["csv", "json", "parquet"])
def test_select_piped_into_weight_equals_weight(toy, form):
    selection = toy.run("select", "--format", form).stdout
    piped = toy.run("weight", "--selection", "-", stdin=selection)
    assert (piped.status, piped.stdout) == (0, toy.run("weight").stdout), piped.stderr


def test_a_selection_of_ones_own_is_weighted(toy):
    ran = toy.run("weight", "--selection", "-", stdin=b"security_id\nNA\n0700\nON\nA\nB\nC\n")
    assert ran.column("weight") == pytest.approx(dict.fromkeys(["NA", "0700", "ON", *"ABC"], 1 / 6))


def test_every_format_keeps_full_precision(toy):
    csv, text, parquet = (toy.run("weight", "--format", f) for f in ("csv", "json", "parquet"))
    rows = pl.read_parquet(io.BytesIO(parquet.stdout)).to_dicts()
    assert rows == json.loads(text.stdout) == csv.table.to_dicts()


def test_a_closed_pipe_ends_quietly():
    command = [sys.executable, "-m", "spcli", "list", "--index", "ossiam-*"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 0)


def test_an_unknown_index(toy):
    assert_refused(toy, 2, "Did you mean 'ossiam-em-mv'?", index="osiam-em-mv")


def test_a_faulty_config(toy):
    toy.config(SMALL + "  flor: 0")
    assert_refused(toy, 2, "toy-index.yaml, line 9")


def test_a_missing_data_folder(toy):
    assert_refused(toy, 3, str(toy.data), write=False)


@pytest.mark.parametrize("table", ["securities", "prices", "membership", "fx"])
def test_a_missing_table(toy, table):
    del toy.rows[table]
    assert_refused(toy, 3, f"'{table}'")


@pytest.mark.parametrize(
    ("table", "column"), [("prices", "close"), ("prices", "volume"), ("securities", "currency")]
)
def test_a_missing_column(toy, table, column):
    toy.write()
    file = toy.data / f"{table}.parquet"
    pl.read_parquet(file.read_bytes()).drop(column).write_parquet(file)
    assert_refused(toy, 3, file.name, f"'{column}'", write=False)


def test_a_missing_exchange_rate(toy):
    del toy.rows["fx"][20:35]
    assert_refused(toy, 3, "no BRL rate for 2024-02-06", "add the missing rates")


def test_too_little_history(toy):
    toy.config(SMALL.replace("returns: 40", "returns: 500"))
    assert_refused(toy, 3, "Too little history", "before 2024-01-01")


def test_fewer_candidates_than_the_diversification_target(toy):
    toy.config(SMALL.replace("diversification: 6", "diversification: 80"))
    assert_refused(toy, 4, "Only 10 stocks", "at least 80")


def test_an_output_folder_that_cannot_be_written(toy):
    toy.out.write_text("in the way")
    assert_refused(toy, 2, str(toy.out))
    assert toy.out.read_text() == "in the way"


def test_weights_that_fail_verification_are_never_published(toy, monkeypatch):
    monkeypatch.setattr(Programme, "kkt_error", lambda *_: 1e-6)
    assert_refused(toy, 1, "none are published")


@pytest.mark.parametrize("arguments", [("--date", "15/03/2024"), ("--format", "xml"), ("--nope",)])
def test_a_faulty_option(toy, arguments):
    assert_refused(toy, 2, arguments[0], arguments=arguments)


def test_one_failure_does_not_stop_the_other_indices(toy):
    toy.config(SMALL.replace("diversification: 6", "diversification: 80"), "greedy")
    ran = toy.run("rebalance", "--index", "toy-index", index="greedy")
    assert (ran.status, "1 of 2 indices failed" in ran.stderr) == (4, True)
    assert {name.split("/")[0] for name in files_of(toy.out)} == {"toy-index"}


def test_list_shows_the_catalog_and_takes_a_glob():
    assert len(spidx("list").table) == 150
    ids = spidx("list", "--index", "ossiam-*").table["id"].to_list()
    assert ids == ["ossiam-em-asia-mv", "ossiam-em-latam-mv", "ossiam-em-mv"]


def test_list_with_data_says_what_each_index_lacks(toy):
    del toy.rows["shares"]
    others = ("--index", "ossiam-em-asia-mv", "--index", "sp500-low-vol")
    assert toy.run("list", *others).table["id", "can_run", "lacks"].rows() == [
        ("toy-index", True, None),
        ("ossiam-em-asia-mv", False, "table shares"),
        ("sp500-low-vol", False, "universe sp500"),
    ]


@pytest.mark.parametrize(
    "command", ["backtest", "schedule", "compare --against out", "sweep --set select.count=1"]
)
def test_a_period_that_runs_backwards(command):
    period = ("--from", "2024-03-01", "--to", "2024-02-01")
    ran = spidx(*command.split(), "--index", "sp500-low-vol", *period)
    assert ran.status == 2 and "--from 2024-03-01 is after --to 2024-02-01" in ran.stderr


def test_an_interval_without_a_stream_stores_no_night(toy):
    ran = toy.run("level", "--interval", 5)
    assert ran.status == 2 and "needs --stream" in ran.stderr and not toy.out.exists()

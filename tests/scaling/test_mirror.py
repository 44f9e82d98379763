"""Data on moto's S3 server, which the tests start on loopback."""

import os
import socket

import pytest

from spcli.errors import DataError
from spcli.scaling.mirror import Mirror
from tests.scaling.family import arguments, trace
from tests.toy import files_of, spidx

BACKTEST = ("backtest", "--from", "2024-02-01")


@pytest.fixture(autouse=True)
def own_cache(tmp_path, monkeypatch):
    monkeypatch.setattr("spcli.scaling.mirror.cache_folder", lambda: tmp_path / "cache")


def test_a_run_on_s3_equals_one_on_the_folder(market, bucket):
    assert trace(market, BACKTEST, data=bucket.address) == (local := trace(market, BACKTEST))
    assert local[0][0].status == 0


def test_only_what_changed_is_fetched_again(market, bucket):
    before = Mirror.of(bucket.address).folder()
    bucket.put("shares.parquet", b"changed")
    after = Mirror.of(bucket.address).folder()
    assert (after / "shares.parquet").read_bytes() == b"changed"
    assert (after / "prices.parquet").samefile(before / "prices.parquet")
    assert (before / "shares.parquet").read_bytes() == files_of(market.data)["shares.parquet"]


def test_a_copy_is_mended_if_some_is_deleted_and_dropped_once_it_is_old(bucket):
    folder = Mirror.of(bucket.address).folder()
    whole = files_of(folder)
    (folder / "actions.parquet").unlink()
    assert files_of(Mirror.of(bucket.address).folder()) == whole
    os.utime(folder, (0, 0))
    bucket.put("fx.csv", b"date,currency,per_usd\n")
    assert list(folder.parent.iterdir()) == [folder]
    assert [Mirror.of(bucket.address).folder()] == list(folder.parent.iterdir())


def test_an_object_that_changes_after_the_listing_is_an_error(bucket):
    mirror = Mirror.of(bucket.address)
    bucket.put("prices.parquet", b"changed")
    with pytest.raises(DataError, match=r"prices\.parquet changed during the run"):
        mirror.folder()


def test_only_the_plain_paths_of_tables_are_copied(market, bucket):
    for name in (
        "notes.csv",
        "old/prices.parquet",
        "fx/../../up.csv",
        "fx//a.csv",
        "fx/2024/a.csv",
    ):
        bucket.put(name, b"x")
    assert set(Mirror.of(bucket.address).etags) == {*files_of(market.data), "fx/2024/a.csv"}


def test_faults_are_named(market, bucket, monkeypatch):
    def said(address):
        ran = spidx(*arguments(market, "select", data=address))
        return f"{ran.status} {ran.stderr}"

    assert said(f"{bucket.address}nothing").startswith(f"3 error: {bucket.address}nothing holds no")
    assert said("s3://absent/in").startswith("3 error: s3://absent/in: the service answers NoSuch")
    assert said("s3://id:hush@bucket").startswith("2 error") and "hush" not in said("s3://i:hush@b")
    assert "gs:// cannot be used here" in said("gs://bucket")
    assert "s3:// cannot be used" in spidx("select", "--all", "--out", bucket.address).stderr
    monkeypatch.setattr("botocore.endpoint.time.sleep", lambda seconds: None)
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        bucket.through(closed.getsockname()[1])
        assert said(bucket.address).startswith(f"3 error: {bucket.address} cannot be read")

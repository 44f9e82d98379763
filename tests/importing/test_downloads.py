"""Real downloads. The expected values are read off the files themselves."""

from datetime import date

import pytest


@pytest.fixture
def download(real_data):
    return lambda pattern: sorted((real_data / "downloads").glob(f"*{pattern}*"))


@pytest.mark.parametrize(
    ("pattern", "count", "row"),
    [
        ("investing", 59, ("2024-07-29", "PZU", 48.51, 860330)),
        ("bhavdata", 59, ("2021-03-22", "3MINDIA", 27435.85, 11794, 321717000)),
        ("securitywise", 59, ("2018-01-01", "20MICRONS", 58.75, 156506, 9316661.05)),
        ("stooq", 59, ("2017-04-19", "DNP", 37.5, 10267297)),
        ("two_digit", 59, ("2022-04-05", "SCOM", 35.45, 2668200)),
        ("pre2017", 59, ("2016-01-04", "FRN", 10.67, 23700, 10.248934)),
        ("yahoo_web", 59, ("2007-01-02", "2882.TW", 56.867901, 27682832, 38.202568)),
        ("tz", 59, ("2020-01-02", "0001.HK", 57.090057373046875, 2294978, 57.090057373046875)),
        ("multi", 57, ("2009-01-02", "0001.HK", 24.84714698791504, 5246448, 24.84714698791504)),
        ("_row", 58, ("2020-08-03", "1155.KL", 5.445182800292969, 7286000, 5.445182800292969)),
    ],
)
def test_prices(run, download, pattern, count, row):
    assert run(download(pattern)) == [("prices", count, count, 0)]
    assert run.rows("prices", date=row[0], security_id=row[1]) == [row]
    assert ("are adjusted" in run.said) == (pattern in ("yahoo_web", "tz", "multi", "_row"))


def test_rates(run, download):
    run(download("ecb") + download("fred"))
    rates = dict(run.rows("fx", "currency", "per_usd", date="2026-11-23"))
    assert (rates["EUR"], rates["JPY"]) == (1 / 1.0939, 174.01 / 1.0939)
    assert not {"USD", "CYP"} & set(rates)
    taiwan = dict(run.rows("fx", "date", "per_usd", currency="TWD"))
    assert (taiwan["1983-10-03"], taiwan["1983-12-22"]) == (39.42, 40.2)
    assert "1983-10-10" not in taiwan


def test_levels(run, download):
    run(download("spdji"), id="esg")
    rows = run.rows("series", "date", "series_id", "value", "currency")
    assert rows[0] == ("2018-08-02", "esg", 233.5, "USD")
    assert rows[-1] == ("2023-08-02", "esg", 400.19, "USD")


def test_holdings(run, download):
    run(download("ACWI"), universe="world")
    run(download("EEM"), universe="emerging", day=date(2022, 7, 8))
    assert run.rows("membership", "added", universe="world") == [("2022-03-10",)] * 50
    assert run.rows("membership", "added", universe="emerging") == [("2022-07-08",)] * 59
    described = {row[0]: row[1:] for row in run.rows("securities")}
    assert len(described) == 50 + 59 - 4  # the two funds share four stocks
    tencent = ("TENCENT HOLDINGS LTD", "CN", "XHKG", "HKD", "Communication Services", "0700")
    assert described["0700.HK"] == tencent
    assert described["000660.KS"][1:4] == ("KR", "XKRX", "KRW")
    assert described["NIO"][1:4] == ("CN", "XNYS", "USD")


def test_all_at_once_and_again(run, download):
    assert len(download(".")) == 15
    run(download("."))
    before = run.files()
    assert sorted(before) == [
        f"{name}.parquet" for name in ("fx", "prices", "securities", "series")
    ]
    assert {row[2:] for row in run(download("."))} == {(0, 0)}
    assert run.files() == before

import json
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import polars as pl
import pytest

from spcli.sample import sample_folder
from tests.overlays.plain import STOCKS, near, ran, series, walk
from tests.toy import day, files_of, spidx

EVE, TODAY = "2024-02-06", "2024-02-07"
SERIES = ("index", "currency", "return_type")


@pytest.fixture
def pair(toy):
    """A and B, 10 index shares each, both at 100: the level is 100."""
    toy.stock("A")
    toy.stock("B", 50.0, currency="GBP")
    toy.stock("ELSE", of=None)
    toy.rates("GBP", 0.5)
    toy.config(STOCKS)
    ran(toy, "backtest", "--to", EVE)
    return toy


def streamed(toy, lines, *arguments):
    text = b"\n".join(line if isinstance(line, bytes) else line.encode() for line in lines)
    return toy.run("level", "--stream", *arguments, stdin=text)


def price_levels(result):
    rows = result.table.filter(return_type="PR")
    return [(f"{time:%H:%M:%S}", level) for time, level in rows["time", "level"].iter_rows()]


def at(time, rest):
    return f"{TODAY}T{time}Z,{rest}"


def test_prints_each_interval_of_tick_time_and_stores_nothing(pair):
    before = files_of(pair.out)
    ticks = [
        at("14:30:01", "A,110"),
        at("14:30:15", "A,120"),
        at("14:30:16", "GBP,0.4"),
        at("14:30:20", "ELSE,1"),
        at("14:30:50", "B,40"),
    ]
    result = streamed(pair, ticks)
    assert price_levels(result) == [
        ("14:30:15", near(110)),
        ("14:30:30", near(122.5)),
        ("14:30:45", near(122.5)),
        ("14:31:00", near(110)),
    ]
    assert "warning" not in result.stderr and files_of(pair.out) == before
    assert price_levels(streamed(pair, ticks, "--interval", 60)) == [("14:31:00", near(110))]


@pytest.mark.parametrize(
    "lines",
    [
        [
            "\ufeffTime,security_id,price\r",
            "",
            at("14:30:00", "A,120\r"),
            "time,currency,per_usd",
            at("14:30:00", "GBP,0.4"),
        ],
        [
            "security_id,price,currency,per_usd,time",
            f'"A", 120,USD,,{TODAY} 14:30',
            f",,GBP,0.4,{TODAY}T09:30-05:00",
        ],
        [
            '{"time": 1707316200, "security_id": "A", "price": 120}',
            '{"time": "2024-02-07T14:30:00Z", "currency": "GBP", "per_usd": 0.4}',
        ],
    ],
    ids=["headers", "one header", "json"],
)
def test_the_forms_of_a_tick(pair, lines):
    assert price_levels(streamed(pair, lines, "--strict")) == [("14:30:00", near(122.5))]


def test_each_bad_line_is_reported_and_skipped(pair):
    bad = {
        at("14:30:02", "A,0"): "not a number above zero",
        at("14:30:02", "A,nan"): "not a number above zero",
        at("14:30:02", "A,"): "no value",
        at("14:30:02", "A,1,5"): "4 fields",
        at("14:30:02", "Z,5"): "'Z' is not in",
        at("14:30:02", "USD,2"): "a dollar must be 1",
        at("14:30:00", "A,5"): "a later tick",
        "noon,A,5": "not a time",
        "inf,A,5": "not a time",
        "2025-02-07T14:30:00Z,A,5": "outside the day",
        '{"time": 1707316202, "security_id": "A"': "not valid JSON",
        '{"time": 1707316202, "security_id": "A", "price": true}': "not a number",
        '{"time": {"a": 1}, "security_id": "A", "price": 5}': "not a time",
        '{"security_id": "A", "price": 5}': "no time",
        b"\xff\xfe": "UTF-8",
        "9" * 25_000: "longer than",
    }
    result = streamed(pair, [at("14:30:01", "A,120"), *bad, at("14:30:03", "B,55")])
    assert price_levels(result) == [("14:30:15", near(115))]
    reports = [line for line in result.stderr.splitlines() if "Skipped." in line]
    for number, (report, cause) in enumerate(zip(reports, bad.values(), strict=True), 2):
        assert f"line {number}:" in report and cause in report
    assert streamed(pair, ["noon,A,5"], "--strict").status == 3


def test_json_and_table_output(pair):
    ticks = [at("14:30:00.3", "A,120")]
    lines = streamed(pair, ticks, "--format", "json", "--interval", 0.5).stdout.splitlines()
    assert json.loads(lines[0]) == {
        "time": "2024-02-07T14:30:00.500000Z",
        "index": "toy-index",
        "currency": "USD",
        "return_type": "PR",
        "variant": "standard",
        "level": near(110),
    }
    assert b"USD  NTR      110.0000\n" in streamed(pair, ticks, "--format", "table").stdout


def test_levels_come_while_the_input_is_open_and_ctrl_c_ends_it(pair):
    places = ["--data", pair.data, "--out", pair.out, "--configs", pair.configs]
    command = [sys.executable, "-m", "spcli", "level", "--stream", "--index", "toy-index", *places]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen(command, cwd=Path(__file__).parents[2], **pipes) as process:
        print(
            at("14:30:01", "A,120"), at("14:30:16", "A,1"), sep="\n", file=process.stdin, flush=True
        )
        assert process.stdout.readline().startswith("time,")
        assert float(process.stdout.readline().split(",")[-1]) == near(110)
        time.sleep(0.2)  # until it waits for the next tick
        process.send_signal(signal.SIGINT)
        assert process.wait(timeout=30) == 130


def test_what_cannot_be_streamed(pair):
    assert streamed(pair, [], "--format", "parquet").status == 2
    shutil.rmtree(pair.out)
    assert "Run 'spidx backtest' first" in streamed(pair, []).stderr
    series(pair, "stocks", 100.0)
    pair.config("{kind: derived, name: Toy, underlying: stocks, leverage: 2}")
    assert "holds no stocks" in streamed(pair, []).stderr


def closing_ticks(folder, today):
    prices, fx = (
        pl.read_parquet(next(folder.glob(f"{name}*"))).filter(date=day(today))
        for name in ("prices", "fx")
    )
    fx = fx.filter(fixing="london") if "fixing" in fx.columns else fx
    rows = [*prices["security_id", "close"].rows(), *fx["currency", "per_usd"].rows()]
    return [f"{today}T20:00:00Z,{name},{value!r}" for name, value in rows if value]


def assert_same_levels(live, official):
    ours, theirs = (
        dict(zip(table.select(SERIES).rows(), table["level"], strict=True))
        for table in (live.table, official.table)
    )
    assert len(ours) >= 3 and ours == near(theirs)


@pytest.mark.parametrize(
    "actions",
    [
        [],
        [("A", "split", {"ratio": 2.0}), ("A", "dividend", {"amount": 1.0})],
        [("B", "dividend", {"amount": 3.0}), ("A", "dividend", {"amount": 1.0, "currency": "EUR"})],
        [
            ("A", "special_dividend", {"amount": 5.0}),
            ("B", "rights", {"ratio": 0.5, "amount": 9.0}),
        ],
        [("A", "spin_off", {"other_id": "NEW", "ratio": 0.5})],
        [("A", "delisting", {"amount": 7.0})],
        [("B", "merger", {"other_id": "A", "ratio": 1.0})],
    ],
    ids=lambda actions: "+".join(kind for _, kind, _ in actions),
)
@pytest.mark.parametrize(("eve", "today"), [(EVE, TODAY), ("2024-03-15", "2024-03-18")])
def test_the_closing_prices_give_the_official_level(toy, actions, eve, today):
    toy.stock("A", walk(toy.days, 0.02, 1))
    toy.stock("B", walk(toy.days, 0.02, 2), currency="GBp", country="CH", shares=800.0)
    toy.stock("C", {"2024-01-01": 40.0, today: None})
    toy.stock("LATE", walk(toy.days, 0.02, 3), of=None)
    toy.add("membership", universe="toy", security_id="LATE", added="2024-02-20")
    toy.stock("NEW", {today: 12.0}, currency="EUR", of=None)
    toy.rates("GBP", walk(toy.days, 0.01, 4, start=0.8))
    toy.rates("EUR", walk(toy.days, 0.01, 5, start=0.9))
    for name, kind, terms in actions:
        toy.action(today, name, kind, **terms)
    toy.config(STOCKS.replace("[1, 7]", "[1, 3]") + "currencies: [USD, EUR]")
    toy.write()
    ticks, whole = closing_ticks(toy.data, today), dict(toy.rows)
    for table in ("prices", "fx"):
        toy.rows[table] = [row for row in whole[table] if row["date"] <= day(eve)]
    ran(toy, "backtest")
    live = streamed(toy, ticks)
    toy.rows |= whole
    assert_same_levels(live, ran(toy, "level", "--date", today))


def test_ossiam_and_its_parts_stream_together_to_their_official_levels(tmp_path):
    chosen = ("--index", "ossiam*", "--out", tmp_path)
    assert spidx("backtest", *chosen, "--from", "2024-09-01", "--to", "2024-11-05").status == 0
    ticks = "\n".join(closing_ticks(sample_folder(), "2024-11-06")).encode()
    live = spidx("level", "--stream", "--strict", *chosen, stdin=ticks)
    assert live.table["index"].n_unique() > 1
    assert_same_levels(live, spidx("level", *chosen, "--date", "2024-11-06"))

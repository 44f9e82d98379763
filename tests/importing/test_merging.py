"""Imports against stored rows, and actions against adjusted closes."""

from datetime import date

import numpy as np
import polars as pl
import pytest
from filelock import FileLock

from spcli.errors import DataError, LockedError, UsageError
from spcli.market.folder import DataFolder

FIRST = "Date,Close\n2024-01-15,10\n2024-01-16,11\n"
HEADER = "Date,Close,Dividends,Stock Splits\n"
SPLIT = "Date,Stock Splits\n2024-01-16,2:1\n"
DIVIDEND = "Date,Dividends\n2024-01-16,0.5\n"


def test_importing_again_changes_nothing(run):
    files = {"A.csv": HEADER + "2024-01-15,10,0,0\n2024-01-16,5,0.1,2\n"}
    run(files, exchange="XNYS", universe="u")
    before = run.files()
    assert len(before) == 4
    assert {row[2:] for row in run(files, exchange="XNYS", universe="u")} == {(0, 0)}
    assert run.files() == before


def test_new_rows_are_added_and_empty_cells_filled(run):
    run({"A.csv": FIRST})
    later = {"A.csv": "Date,Close,Volume\n2024-01-16,11,7\n2024-01-17,12,8\n"}
    assert run(later) == [("prices", 2, 1, 1)]
    run({"A.csv": FIRST})
    assert run.rows("prices", "close", "volume") == [(10, None), (11, 7), (12, 8)]


def test_a_conflict_is_shown_and_needs_force(run):
    run({"A.csv": FIRST})
    before, files = run.files(), {"A.csv": FIRST.replace("11", "12"), "B.csv": FIRST}
    with pytest.raises(
        DataError, match=r"(?s)--force.*\(A, 2024-01-16\): close is stored as 11.0, not 12"
    ):
        run(files)
    assert run(files, force=True, dry_run=True) == [("prices", 4, 2, 1)]
    assert run.files() == before
    run(files, force=True)
    assert run.rows("prices", "close", security_id="A") == [(10,), (12,)]
    assert pl.read_parquet(run.data / "superseded")["close"].to_list() == [11]


def test_files_that_contradict_each_other_are_refused_even_by_force(run):
    with pytest.raises(DataError, match=r"A, 2024-01-16.*twice"):
        run({"A.csv": FIRST, "A (1).csv": FIRST.replace("11", "12")}, force=True)


def test_one_faulty_file_stops_all(run):
    with pytest.raises(DataError, match=r"B\.csv \(B, 2024-01-16\): close is 0"):
        run({"A.csv": FIRST, "B.csv": FIRST.replace("11", "0")})
    assert not run.data.exists()


def test_a_users_own_columns_and_files_are_kept(run):
    run.data.mkdir()
    own = pl.DataFrame({"Date": date(2024, 1, 15), "security_id": ["Z", "B"], "close": 1.0})
    own.with_columns(memo=pl.Series(["z", "b"])).write_parquet(run.data / "prices.parquet")
    (run.data / "fx.csv").write_text(text := "date;currency;per_usd;memo\n15.01.2024;EUR;0,9;x\n")
    run({"A.csv": FIRST, "fx.csv": "Date,USDJPY\n2024-01-15,150\n"})
    assert run.rows("prices", "security_id", "memo")[1:] == [("A", None), ("B", "b"), ("Z", "z")]
    assert run.rows("fx", "currency", "per_usd") == [("EUR", 0.9), ("JPY", 150)]
    assert [path.read_text() for path in (run.data / "superseded").iterdir()] == [text]


def test_a_folder_of_parts_gains_a_part(run):
    (run.data / "prices").mkdir(parents=True)
    for day in (12, 15):
        part = pl.DataFrame({"date": date(2024, 1, day), "security_id": "A", "close": 9.0})
        part.write_parquet(run.data / "prices" / f"{day}.parquet")
    before = run.files()
    run({"A.csv": FIRST}, force=True)
    assert DataFolder(run.data).read("prices")["close"].to_list() == [9, 10, 11]
    assert run.files()["prices/12.parquet"] == before["prices/12.parquet"]
    assert len(DataFolder(run.data).files("prices")) == 3


def test_two_dividends_of_one_day_stay_two(run):
    header, row = "ex_date,security_id,type,amount\n", "2024-01-16,A,dividend,{}\n".format
    run({"own.csv": header + row(0.1) + row(0.5)})
    assert run({"A.csv": DIVIDEND}) == [("actions", 1, 0, 0)]
    assert run({"own.csv": header + row(0.1) + row(0.5) + row(0.7)}) == [("actions", 3, 1, 0)]
    with pytest.raises(DataError, match=r"amount is stored as 0\.1, not 0\.2"):
        run({"own.csv": header + row(0.2) + row(0.5)})


def test_later_holdings_add_and_remove_members(run):
    def members(month, *ids, **more):
        text = "\n".join(["Ticker", *ids])
        return run({"list.csv": text}, universe="u", day=date(2024, month, 1), **more)

    members(1, "A", "B")
    members(3, "B", "C")
    spells = [
        ("A", "2024-01-01", "2024-03-01"),
        ("B", "2024-01-01", None),
        ("C", "2024-03-01", None),
    ]
    assert run.rows("membership", "security_id", "added", "removed") == spells
    assert members(1, "A", "B") == [("membership", 2, 0, 0)]
    with pytest.raises(DataError, match="other members on or after 2024-02-01"):
        members(2, "A")
    members(2, "A", force=True)
    assert run.rows("membership", "security_id", "removed") == [("A", None), ("B", "2024-02-01")]


def test_the_sample_and_a_busy_folder_are_left_alone(run):
    run.data.mkdir()
    with FileLock(run.data / ".import.lock"), pytest.raises(LockedError):
        run({"A.csv": FIRST})
    (run.data / "SYNTHETIC.txt").touch()
    with pytest.raises(UsageError, match="sample market"):
        run({"A.csv": FIRST})


def kinds(run):
    return (
        [row[0] for row in run.rows("actions", "type")] if "actions.parquet" in run.files() else []
    )


@pytest.mark.parametrize(
    ("text", "closes", "expected"),
    [
        (HEADER + "2024-01-15,100,0,0\n2024-01-16,49,1,2\n", None, ["dividend", "split"]),
        (HEADER + "2024-01-15,50,0,0\n2024-01-16,49,1,2\n", None, ["dividend"]),
        (HEADER + "2024-01-15,50,0,0\n2024-01-16,49,1,2\n", "traded", ["dividend", "split"]),
        (HEADER + "2024-01-15,50,0,0\n2024-01-16,49,1,1.05\n", "split-adjusted", ["dividend"]),
        (HEADER + "2024-01-15,50,0,0\n2024-01-16,49,1,2\n", "adjusted", []),
        ("Date,Adj Close,Dividends\n2024-01-15,50,0\n2024-01-16,49,1\n", None, []),
        ("Date,Close,Adj Close,Splits\n2024-01-15,50,40,0\n2024-01-16,45,36,1.05\n", None, []),
        (
            "Date,Close,Adj Close,Splits\n2024-01-15,42,40,0\n2024-01-16,44,44,1.05\n",
            None,
            ["split"],
        ),
    ],
)
def test_actions_that_the_closes_hold_are_left_out(run, text, closes, expected):
    run({"A.csv": text}, closes=closes)
    assert kinds(run) == expected
    assert ("left out" in run.said) == ("split" not in expected)


def test_adjusted_closes_are_known_by_their_decimals_and_remembered(run):
    first, second = (float(np.float32(close * 0.97531)) for close in (50.1, 49.7))
    run({"A.csv": f"Date,Close\n2024-01-15,{first}\n2024-01-16,{second}\n"})
    assert "are adjusted for splits and dividends" in run.said
    run({"A.csv": DIVIDEND})
    assert kinds(run) == []
    quoted = [float(np.float32(close)) for close in (50.1, 49.7)]
    run({"B.csv": "Date,Close\n2024-01-15,{}\n2024-01-16,{}\n".format(*quoted)})
    run({"B.csv": DIVIDEND})
    assert kinds(run) == ["dividend"]


def test_adjusted_closes_conflict_with_a_stored_split(run):
    run({"A.csv": SPLIT})
    assert run.rows("actions", "ratio") == [(2,)]
    with pytest.raises(DataError, match=r"split\): the closes are already adjusted"):
        run({"A.csv": FIRST})
    run({"A.csv": FIRST}, force=True)
    assert kinds(run) == []

"""Rows that are not data, a column of two kinds, and times that may be in the wrong zone."""

from datetime import date

import pytest

from spcli.engine.reviews.incumbents import STOCK_LIST
from spcli.errors import DataError
from spcli.market.reading import read_text
from spcli.market.schema import TABLES
from spcli.notices import Notices
from tests.market.test_reading_forms import workbook


def read(text, table, notices=None):
    content = text.encode() if isinstance(text, str) else text
    return read_text(content, TABLES.get(table, STOCK_LIST), "t.csv", notices=notices)


@pytest.mark.parametrize("units", [",,$,-", "(YYYY-MM-DD),,(USD),", ",,EUR,[shares]"])
def test_a_row_of_units_is_passed_over_with_a_notice(units):
    notices = Notices()
    rows = read(f"date,security_id,close,volume\n{units}\n2024-01-15,A,1,2\n", "prices", notices)
    assert rows["close"].to_list() == [1]
    assert [notice.text for notice in notices] == ["t.csv, line 2 holds units, and is not read"]


@pytest.mark.parametrize("units", [",,(millions),", ",,,%"])
def test_units_that_state_a_scale_are_refused(units):
    with pytest.raises(DataError, match="line 2"):
        read(f"date,security_id,shares,iwf\n{units}\n2024-01-15,A,1,1\n", "shares")


@pytest.mark.parametrize(
    ("text", "ids"),
    [
        ("security_id,weight\nA,0.4\nB,0.6\nTotal,1.0\n", ["A", "B"]),
        ("security_id,name,weight\nA,Alpha,40%\nTOTAL,,40%\n", ["A"]),
        ("security_id,name,weight\nA,Alpha,0.4\nTOTAL,Total Transport,0.6\n", ["A", "TOTAL"]),
        ("security_id,weight\nA,0.4\nSUM,0.6\n", ["A", "SUM"]),
        ("USD\nA\n", ["USD", "A"]),
        ("security_id\nIBM\nA\n", ["IBM", "A"]),
    ],
)
def test_a_total_is_no_security_but_a_ticker_like_it_is(text, ids):
    assert read(text, "current")["security_id"].to_list() == ids


def test_the_values_of_overrides_follow_the_conventions_of_their_file():
    header = ["index", "date", "decision", "security_id", "value", "note"]
    text = ";".join(header) + "\nx;21.06.2024;Move;;01.07.2024;\nx;21.06.2024;remove;A;1.234,5;\n"
    day = date(2024, 6, 21)
    cells = [header, ["x", day, "move", None, date(2024, 7, 1)], ["x", day, "remove", "A", 1234.5]]
    for content in (text, workbook(a=cells)):
        assert read(content, "overrides")["value"].to_list() == ["2024-07-01", "1234.5"]
    with pytest.raises(DataError, match="--decimal"):
        read(text.replace("1.234,5", "1.234"), "overrides")


@pytest.mark.parametrize(
    ("days", "time", "warnings"),
    [
        (range(14, 19), "16:00:00+00:00", 1),  # Hong Kong's midnights, from Sunday to Thursday
        (range(15, 20), "16:00:00-05:00", 0),
        (range(14, 19), "00:00:00+03:00", 0),  # Riyadh's own week
    ],
)
def test_times_that_may_have_been_moved_to_another_zone(days, time, warnings):
    notices, rows = Notices(), "".join(f"2024-01-{day} {time},A,1\n" for day in days)
    assert read(f"date,security_id,close\n{rows}", "prices", notices)["date"][0].day == days[0]
    assert len(notices.warnings) == warnings

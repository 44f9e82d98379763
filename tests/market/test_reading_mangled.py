"""Damage to one row gives an error, or leaves every other row as it was."""

from datetime import date, timedelta

import polars as pl
from hypothesis import given, settings
from hypothesis import strategies as st

from spcli.errors import DataError
from spcli.market.reading import read_text
from spcli.market.schema import TABLES
from tests.market.test_reading_forms import german, text

ROWS = [(date(2024, 1, 13) + timedelta(n), f"S{n}", 1000.25 + n, 100.0 * n) for n in range(6)]
FRAME = pl.DataFrame(ROWS, schema=["date", "security_id", "close", "volume"], orient="row")
TEXTS = [
    text(FRAME),
    text(FRAME, "%d.%m.%Y", german, delimiter=";"),
    text(FRAME, "%m/%d/%Y", "{:,}".format),
    text(FRAME, "%d-%b-%y", delimiter="\t"),
]
SCRAPS = ["", *'\n\r,;\t"\0-.9 %é', "Total", "N/A", "Source: x", "(USD)"]


@settings(max_examples=150)
@given(
    st.sampled_from(TEXTS),
    st.integers(0, len(ROWS) - 1),
    st.integers(0, 35),
    st.sampled_from([0, 1, 2, 10, 40]),
    st.sampled_from(SCRAPS),
)
def test_damage_does_not_spread(whole, row, at, lost, scrap):
    lines = whole.splitlines()
    lines[row + 1] = lines[row + 1][:at] + scrap + lines[row + 1][at + lost :]
    try:
        found = read_text("\n".join(lines).encode(), TABLES["prices"], "the file")
    except DataError as error:
        assert all(fault.startswith("the file") for fault in error.faults)
    else:
        others = ROWS[:row] + ROWS[row + 1 :]
        assert [each for each in found.select(FRAME.columns).rows() if each in others] == others


@given(st.sampled_from(TEXTS), st.data())
def test_a_file_that_is_cut_off_never_gives_a_wrong_close(whole, data):
    content = whole[: data.draw(st.integers(0, len(whole)))].encode()
    try:
        found = read_text(content, TABLES["prices"], "the file")
    except DataError as error:
        assert all(fault.startswith("the file") for fault in error.faults)
    else:
        assert found[:, :3].rows() == FRAME[: len(found), :3].rows()

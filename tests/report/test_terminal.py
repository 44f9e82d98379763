import io
from datetime import date

import polars as pl
import pytest
from rich.cells import cell_len
from rich.console import Console

from spcli.engine.runner import Outcome
from spcli.report.terminal import show

HOLDINGS = {
    "security_id": ["A", "2330.TW"],
    "name": [
        "[red]Alpha[/red] :smile:",
        "台灣積體電路製造股份有限公司 and a name that goes on and on",
    ],
    "sector": ["Energy", "Information Technology"],
    "currency": ["USD", "TWD"],
    "weight": [0.25, 0.75],
    "index_shares": [1234567890.4, 2000.0],
    "reference_price": [0.5, 1000.0],
}


def shown(table, width=80, *rest, **more):
    console = Console(file=io.StringIO(), width=width)
    show(Outcome(pl.DataFrame(table), *rest, **more), console)
    return console.file.getvalue()


def rows(text):
    return [" ".join(line.split()) for line in text.splitlines() if line.strip("─ ")]


def test_text_shows_as_typed_and_cannot_steer_the_terminal():
    text = shown(HOLDINGS | {"sector": ["\x1b[2J", "a\nb"]}, 160, "[bold]My index")
    assert all(part in text for part in ("[red]Alpha[/red] :smile:", "[bold]My index", "a b"))
    assert "\x1b" not in text


@pytest.mark.parametrize("width", [50, 80, 120])
def test_a_table_fits_its_width_and_no_number_or_id_is_cut(width):
    text = shown(HOLDINGS, width)
    assert max(map(cell_len, text.splitlines())) <= width
    assert all(cell in text for cell in ("2330.TW", "75.00%", "1,234,567,890"))
    assert text.index("75.00%") < text.index("25.00%")
    assert ("No room for" in text) == ("1,000.0000" not in text) == (width < 120)


def test_a_selection_is_in_two_sections_with_whole_reasons():
    reason = "larger stocks hold 99% of the market, which is past the capacity of 85% by some way"
    table = {
        "security_id": list("ABC"),
        "selected": [False, True, True],
        "rank": [None, 2, 1],
        "reason": [reason, "second", "first"],
    }
    heading = "security rank reason"
    lines = rows(shown(table, 60))
    assert lines[:6] == [
        "Selected: 2",
        heading,
        "C 1 first",
        "B 2 second",
        "Not selected: 1",
        heading,
    ]
    assert " ".join(lines[6:]) == f"A {reason}"


def test_totals_stand_against_their_caps_and_the_funnel_says_what_each_rule_took():
    groups = {"group": "country", "name": ["BR", "IN"], "weight": [0.1, 0.15], "cap": [0.2, 0.15]}
    funnel = {"universe": 600, "most_liquid": 150}
    lines = rows(shown(HOLDINGS, 60, funnel=funnel, groups=pl.DataFrame(groups)))
    assert lines[-6:-3] == ["country weight cap", "IN 15.00% 15% at cap", "BR 10.00% 20%"]
    assert lines[-2:] == [f"universe 600 {'█' * 20}", f"most liquid 150 -450 {'█' * 5}"]


def test_a_days_return_types_share_a_line():
    labels = {"date": date(2024, 1, 2), "index": "x", "currency": "USD", "variant": "standard"}
    levels = labels | {"return_type": ["PR", "TR"], "level": [1000.0, 1234.567], "divisor": 2.0}
    assert rows(shown(levels, 80, "X")) == [
        "X",
        "date currency PR TR",
        "2024-01-02 USD 1,000.00 1,234.57",
    ]


def test_a_long_id_has_a_line_to_itself():
    catalog = {"id": ["short", "x" * 60], "name": ["An index", "An index with a long name"]}
    assert rows(shown(catalog))[1:] == ["short An index", "x" * 60, "An index with a long name"]


def test_an_empty_table_shows_its_heading_alone():
    assert rows(shown(pl.DataFrame(HOLDINGS).clear(), 80, "No stocks")) == ["No stocks"]

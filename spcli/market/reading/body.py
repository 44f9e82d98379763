"""The rows of a sheet that hold data: not blank rows, repeated headers, units or footers."""

import re
from collections.abc import Mapping

import polars as pl

from spcli.errors import DataError
from spcli.market.reading.dates import is_date
from spcli.market.reading.sheet import SPACES, Sheet, shortened
from spcli.market.schema import Column
from spcli.notices import Notices

_MOST_FOOTER_ROWS = 50
_TOTAL = re.compile(r"((grand |sub)?totals?|sum|summe|gesamt|average|count|line count):?", re.I)
_REMARK = re.compile(
    r"(sources?|notes?|disclaimer|generated|exported|downloaded|total)( \w+)*:|copyright |©"
    r"|#[ #]|\*|```|\(?\d+ (rows?|records?)|end of |(\S+\s+){4}\S",
    re.I,
)


def body(sheet: Sheet, columns: Mapping[int, Column], notices: Notices) -> Sheet:
    if sheet.verbatim:
        return sheet
    needed = {at: c for at, c in columns.items() if not (c.optional or c.blank)}
    sheet = _without_blanks(sheet, next(iter(needed), 0))
    sheet = _without_units(sheet, columns, notices)
    sheet = _without_footer(sheet, needed, notices)
    if "width" in sheet.rows:
        _check_widths(sheet)
    return sheet


def _without_blanks(sheet: Sheet, position: int) -> Sheet:
    # One column narrows the search, so that a clean file costs little.
    key = pl.col(str(position))
    odd = key.is_null() | (key < "!") | (key >= "\xa0") | (key == sheet.header[position])
    doubtful = sheet.rows.filter(odd)
    if doubtful.is_empty():
        return sheet
    cells = [pl.col(str(i)).fill_null("").str.strip_chars(SPACES) for i in range(len(sheet.header))]
    blank = pl.all_horizontal(cell == "" for cell in cells)
    repeat = pl.all_horizontal(cell == name for cell, name in zip(cells, sheet.header, strict=True))
    if "spills" in doubtful:
        blank &= ~pl.col("spills")
    lines = doubtful.filter(blank | repeat)["line"]
    return sheet.having(sheet.rows.filter(~pl.col("line").is_in(lines.implode())))


def _without_units(sheet: Sheet, columns: Mapping[int, Column], notices: Notices) -> Sheet:
    """A row such as '(YYYY-MM-DD), , (USD)'. One that may state a scale is left to be refused."""
    dated = any(c.kind == "date" and not c.optional for c in columns.values())
    for cells in sheet.cells(sheet.rows.head(dated)):
        bracketed = all(re.fullmatch(r"([(\[]\D*[)\]])?", cell) for cell in cells)
        scaled = r"%|\b(k|mn?|mm|bn?|(thous|mill|bill|lakh|crore|percent)\w*)\b"
        if bracketed and not re.search(scaled, " ".join(cells[at] for at in columns), re.I):
            notices.note(f"{sheet.at(0)} holds units, and is not read")
            return sheet.having(sheet.rows.slice(1))
    return sheet


def _without_footer(sheet: Sheet, needed: Mapping[int, Column], notices: Notices) -> Sheet:
    """A footer opens with a total or a remark, and none of its rows could be data."""
    footer, opening = 0, ""
    for count, cells in enumerate(reversed(sheet.cells(sheet.rows.tail(_MOST_FOOTER_ROWS))), 1):
        filled = [cell for cell in cells if cell] or [""]
        undated = any(c.kind == "date" and not is_date(cells[at]) for at, c in needed.items())
        alone = len(filled) == 1 or (undated and filled[0] == cells[0] and 0 in needed)
        remark = alone and _REMARK.match(filled[0])
        if not (remark or undated or not all(cells[at] for at in needed)):
            break
        if remark or _TOTAL.fullmatch(filled[0]):
            footer, opening = count, filled[0]
    if not footer:
        return sheet
    start = len(sheet.rows) - footer
    notices.note(f"{sheet.at(start)}: the footer {shortened(opening, 30)!r} is not read")
    return sheet.having(sheet.rows.head(start))


def _check_widths(sheet: Sheet) -> None:
    named = max(position + 1 for position, name in enumerate(sheet.header) if name)
    widths = sheet.rows["width"]
    # A separator at the end of every line is harmless. On some lines, cells may have shifted.
    faulty = (widths < named) | ((widths > len(sheet.header)) & (widths.n_unique() > 1))
    if "spills" in sheet.rows:
        faulty |= sheet.rows["spills"]
    if faults := [
        f"{sheet.at(row)} has {widths[row]} cells, but the header has {named}. "
        + (
            "Complete the line: the file may have been cut off."
            if widths[row] < named
            else "Put quotes around values that hold the separator."
        )
        for row in faulty.arg_true().head(5)
    ]:
        raise DataError(*faults)

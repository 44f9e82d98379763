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
_FIGURE = re.compile(r"[-+(\d.,\s%)$€£¥]*(e[-+]?\d+)?", re.I)
_UNIT = re.compile(r"[(\[]\D*[)\]]|[-%$€£¥₹]?|[A-Z]{3}")
_SCALE = re.compile(r"%|\b(k|mn?|mm|bn?|(thous|mill|bill|lakh|crore|percent)\w*)\b", re.I)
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
    """A row such as '(YYYY-MM-DD), , $'. One that may state a scale is left to be refused."""
    keys = [at for at, c in columns.items() if not (c.optional or c.blank or c.kind == "number")]
    for cells in sheet.cells(sheet.rows.head(bool(keys))):
        dated = any(columns[at].kind == "date" for at in keys)
        units = all(map(_UNIT.fullmatch, cells)) and (dated or not any(cells[at] for at in keys))
        scaled = any(_SCALE.search(cells[at]) for at, c in columns.items() if c.kind == "number")
        if units and not scaled:
            notices.note(f"{sheet.at(0)} holds units, and is not read")
            return sheet.having(sheet.rows.slice(1))
    return sheet


def _without_footer(sheet: Sheet, needed: Mapping[int, Column], notices: Notices) -> Sheet:
    """A footer opens with a total or a remark, and none of its rows could be data."""
    footer, opening = 0, ""
    tail = sheet.cells(sheet.rows.tail(_MOST_FOOTER_ROWS))
    for count, cells in enumerate(reversed(tail), 1):
        filled = [cell for cell in cells if cell] or [""]
        undated = any(c.kind == "date" and not is_date(cells[at]) for at, c in needed.items())
        alone = len(filled) == 1 or (undated and filled[0] == cells[0] and 0 in needed)
        remark = alone and _REMARK.match(filled[0])
        lacking = undated or not all(cells[at] for at in needed)
        total = _TOTAL.fullmatch(filled[0]) and (lacking or _sums_up(filled, needed, tail[:-count]))
        if not (remark or total or lacking):
            break
        if remark or total:
            footer, opening = count, filled[0]
    if not footer:
        return sheet
    start = len(sheet.rows) - footer
    notices.note(f"{sheet.at(start)}: the footer {shortened(opening, 30)!r} is not read")
    return sheet.having(sheet.rows.head(start))


def _sums_up(filled: list[str], needed: Mapping[int, Column], above: list[list[str]]) -> bool:
    """TOTAL and SUM are tickers too, so in capitals the row must lack the words of the others."""
    if not above or any(c.kind == "date" for c in needed.values()) or _words(filled) > 1:
        return False
    return not filled[0].isupper() or min(map(_words, above)) > 1


def _words(cells: list[str]) -> int:
    return sum(not _FIGURE.fullmatch(cell) for cell in cells)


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

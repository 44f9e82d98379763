"""An Excel workbook as a sheet."""

import io
import re
import zipfile
import zlib

import fastexcel
import polars as pl

from spcli.errors import DataError, did_you_mean
from spcli.market.reading.options import MOST_BYTES, MOST_CELLS, MOST_TITLE_ROWS
from spcli.market.reading.sheet import Likeness, Sheet, likeliest_header, numbered, plain

_DAMAGED = (fastexcel.FastExcelError, zipfile.BadZipFile, zlib.error, RuntimeError, ValueError)


def workbook_sheet(
    content: bytes, likeness: Likeness, place: str, table: str, chosen: str | None
) -> Sheet:
    """The worksheet named after the table, or the chosen one, or the only one that fits."""
    try:
        book = fastexcel.read_excel(_inspected(content, place) if content[:2] == b"PK" else content)
        names = book.sheet_names
        if len(names) > 1 and chosen in names:
            names = [str(chosen)]
        elif named := [name for name in names if plain(name) == plain(table)]:
            names = named
        elif len(names) > 1 and chosen:
            raise DataError(f"{place} has no sheet '{chosen}'.{did_you_mean(chosen, names)}")
        sheets = {name: sheet for name in names if (sheet := _sheet(book, name, likeness, place))}
    except (*_DAMAGED, EOFError, OSError) as error:
        cause = str(error).partition("\n")[0]
        raise DataError(
            f"{place} cannot be read as a workbook ({cause}). Unpack it if it is an archive, "
            "or save it again without a password."
        ) from error
    if not sheets:
        raise DataError(f"{place} is empty. It needs a row of column names, at least.")
    scores = {name: min(likeness(sheet.header), 1) for name, sheet in sheets.items()}
    best = [name for name in sheets if scores[name] == max(scores.values())]
    if len(best) > 1:
        raise DataError(f"{place} has the sheets {', '.join(best)}. Choose one with --sheet.")
    return sheets[best[0]]


def _sheet(book: fastexcel.ExcelReader, name: str, likeness: Likeness, place: str) -> Sheet | None:
    # As text a number keeps only nine decimals, so the cells are read as numbers too.
    texts, numbers = (
        book.load_sheet(name, header_row=None, skip_rows=0, dtypes=dtype).to_polars()
        for dtype in ("string", "float")
    )
    if texts.is_empty():
        return None
    top = [[cell or "" for cell in row] for row in texts.head(MOST_TITLE_ROWS + 1).iter_rows()]
    start, header = likeliest_header(enumerate(top), likeness, place)
    rows = numbered(texts, 1)
    numbers.columns = [f"={position}" for position in range(numbers.width)]
    # Text such as "1.234" is converted too, but only a number cell is sure of its decimal mark.
    serials = book.load_sheet(name, header_row=None, skip_rows=0, dtypes="boolean").to_polars()
    exact = (
        pl.when(serials[:, i].is_not_null() & ~texts[:, i].is_in(["true", "false"]))
        .then(numbers[:, i])
        .alias(f"={i}")
        for i in range(numbers.width)
    )
    rows = rows.with_columns(exact).slice(start + 1)
    return Sheet(place, header, rows, top[:start], point_is_usual=False)


def _inspected(content: bytes, place: str) -> bytes:
    """The workbook, if within the limits, with error cells as text: else they would be empty."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(entry.file_size for entry in archive.infolist()) > MOST_BYTES:
            raise DataError(f"{place} unpacks to more than {MOST_BYTES:,} bytes, the limit")
        parts = {name: archive.read(name) for name in archive.namelist()}
    worksheets = {name: xml for name, xml in parts.items() if name.startswith("xl/worksheets/")}
    if any(_span(xml) > MOST_CELLS for xml in worksheets.values()):
        raise DataError(
            f"{place} has a sheet that spans more than {MOST_CELLS:,} cells, the limit. "
            "Delete stray cells, or save it as CSV."
        )
    if not any(b' t="e"' in xml for xml in worksheets.values()):
        return content
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as copy:
        for name, xml in parts.items():
            copy.writestr(name, xml.replace(b' t="e"', b' t="str"') if name in worksheets else xml)
    return buffer.getvalue()


def _span(xml: bytes) -> int:
    rows = max(map(int, re.findall(rb'<row r="(\d{1,9})"', xml)), default=0)
    letters = set(re.findall(rb'<c r="([A-Z]{2,3})\d', xml))
    last = max(letters, key=lambda name: (len(name), name), default=b"Z")
    return rows * sum((letter - 64) * 26**power for power, letter in enumerate(reversed(last)))

"""CSV and its kin as a sheet."""

import csv
import io
import re
from collections.abc import Iterator
from itertools import islice

import numpy as np
import polars as pl

from spcli.errors import DataError
from spcli.market.reading.options import MOST_LINE_BYTES, MOST_TITLE_ROWS
from spcli.market.reading.sheet import SPACES, Likeness, Sheet, likeliest_header, numbered

_SEPARATORS = ",;\t|"


def delimited_sheet(content: bytes, likeness: Likeness, place: str) -> Sheet:
    content = content.removesuffix(b"\x1a")  # the end-of-file mark of DOS
    _check_lines(content, place)
    lines = list(islice(_lines(content), MOST_TITLE_ROWS + 1))
    (start, span, separator), header = likeliest_header(_candidates(lines), likeness, place)
    content = content[len("".join(lines[:start]).encode()) :]
    rows = _split_quickly(content, separator, start + 1) if span == 1 else None
    if rows is None or rows.width - ("width" in rows) != len(header) + 1:
        rows = _split_carefully(content, separator, start + 1, len(header), place)
    titles = [_record([line], separator)[1] for line in lines[:start]]
    return Sheet(place, header, rows, titles, "line", point_is_usual=separator == ",")


def _check_lines(content: bytes, place: str) -> None:
    if (position := content.find(b"\0")) >= 0:
        line = content.count(b"\n", 0, position) + 1
        raise DataError(
            f"{place}, line {line} holds a NUL byte, so it is not a text table. "
            "Save it as CSV, Excel or Parquet, and unpack it if it is compressed."
        )
    start = 0
    while (end := start + MOST_LINE_BYTES + 1) <= len(content):
        start = (content.rfind(b"\n", start, end) + 1) or (content.rfind(b"\r", start, end) + 1)
        if not start:
            raise DataError(f"{place} has a line of more than {MOST_LINE_BYTES:,} bytes, the limit")


def _lines(content: bytes) -> Iterator[str]:
    return io.TextIOWrapper(io.BytesIO(content), encoding="utf-8", newline="")


def _candidates(lines: list[str]) -> Iterator[tuple[tuple[int, int, str], list[str]]]:
    for start, line in enumerate(lines):
        for separator in [s for s in _SEPARATORS if s in line] or ",":
            span, cells = _record(lines[start:], separator)
            yield (start, span, separator), cells


def _record(lines: list[str], separator: str) -> tuple[int, list[str]]:
    """How many lines the first record takes, and its cells."""
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True)
    try:
        cells = next(reader)
    except csv.Error:
        return 1, []
    return reader.line_num, cells


def _split_quickly(content: bytes, separator: str, header_line: int) -> pl.DataFrame | None:
    """By polars. None unless the file is regular, with a record on each line."""
    quoted = b'"' in content
    if b"\r" in content and re.search(b"\r(?!\n)", content):
        return None
    if quoted and b' "' in content and re.search(f'[{separator}\n] +"'.encode(), content):
        return None
    try:
        cells = pl.read_csv(content, separator=separator, has_header=False, infer_schema=False)
    except pl.exceptions.PolarsError:
        return None
    rows = numbered(cells, header_line)
    # Polars pads a short line, which would hide a file that was cut off.
    separators = len(cells) * (cells.width - 1)
    if quoted or (cells[:, -1].null_count() and _count(content, separator) != separators):
        widths = _widths(content, separator, quoted)
        if len(widths) != len(rows):
            return None
        rows = rows.with_columns(width=widths)
    return rows.slice(1)


def _count(content: bytes, separator: str) -> int:
    """Several times quicker than `bytes.count`."""
    pieces = np.array_split(np.frombuffer(content, dtype=np.uint8), len(content) // 2**18 + 1)
    return sum(int(np.count_nonzero(piece == ord(separator))) for piece in pieces)


def _widths(content: bytes, separator: str, quoted: bool) -> np.ndarray:
    """The number of cells on each line."""
    data = np.frombuffer(content, dtype=np.uint8)
    separates = data == ord(separator)
    if quoted:
        separates &= ~np.logical_xor.accumulate(data == ord('"'))
    marks = np.flatnonzero(separates | (data == ord("\n")))
    ends = np.flatnonzero(~separates[marks])
    if not content.endswith(b"\n"):
        ends = np.append(ends, len(marks))
    return np.diff(ends, prepend=-1)


def _split_carefully(
    content: bytes, separator: str, header_line: int, width: int, place: str
) -> pl.DataFrame:
    reader = csv.reader(_lines(content), delimiter=separator, skipinitialspace=True, strict=True)
    rows, line = [], header_line
    try:
        for cells in reader:
            spills = any(cell.strip(SPACES) for cell in cells[width:])
            rows.append((line, len(cells), spills, *cells[:width], *[None] * (width - len(cells))))
            line = header_line + reader.line_num
    except csv.Error as error:
        raise DataError(
            f"{place}, line {line} cannot be split into cells ({error}). Check its quotation marks."
        ) from error
    schema = {"line": pl.Int64, "width": pl.Int64, "spills": pl.Boolean}
    texts = dict.fromkeys(map(str, range(width)), pl.String)
    return pl.DataFrame(rows[1:], schema={**schema, **texts}, orient="row")

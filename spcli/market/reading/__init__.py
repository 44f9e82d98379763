"""Files, in any saved form, read into the columns and types of their table.

1. `forms` tells Parquet, Excel, JSON and delimited text apart, and makes a `Sheet` of text cells.
2. `columns.matched` finds the table's columns in its header, and `body` the rows that hold data.
3. `columns.typed` reads the dates, numbers and words, and refuses what could mean two things.

Parquet with the right types skips all this, and stays lazy.
"""

from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby
from pathlib import Path

import polars as pl

from spcli.market.reading.columns import completed, header_likeness, matched, typed
from spcli.market.reading.forms import PARQUET, content_of, reading, sheet_of, unreadable
from spcli.market.reading.options import NO_OPTIONS, ReadOptions
from spcli.market.reading.parquet import conform
from spcli.market.reading.sheet import Sheet, plain
from spcli.market.schema import Table
from spcli.notices import Notices

__all__ = [
    "SUFFIXES",
    "ReadOptions",
    "read_file",
    "read_text",
    "scan_file",
    "scan_files",
    "unreadable",
]

SUFFIXES = (".parquet", ".csv", ".tsv", ".xlsx", ".xls")
_ID_HEADINGS = ("id", "ticker", "symbol")


def scan_file(
    path: Path, table: Table, options: ReadOptions = NO_OPTIONS, *, notices: Notices | None = None
) -> pl.LazyFrame:
    """The file with exactly the table's columns. An absent optional column is all null."""
    return scan_files([path], table, options, notices or Notices())


def scan_files(
    paths: Sequence[Path], table: Table, options: ReadOptions, notices: Notices
) -> pl.LazyFrame:
    """The parts of a table, in order. Parquet parts with one schema share one scan."""
    parts = []
    for schema, group in groupby(paths, _parquet_schema):
        files = list(group)
        if schema is None:
            parts += [read_file(path, table, options, notices=notices).lazy() for path in files]
            continue
        place = str(files[0]) + (f" and {len(files) - 1:,} parts after it" if files[1:] else "")
        with reading(place):
            scan = pl.scan_parquet(files, glob=False, hive_partitioning=False)
            parts.append(conform(scan, dict(schema), table, place, options, notices))
    return pl.concat(parts)


def read_file(
    path: Path, table: Table, options: ReadOptions = NO_OPTIONS, *, notices: Notices | None = None
) -> pl.DataFrame:
    return read_text(content_of(path), table, str(path), options, notices=notices)


def read_text(
    content: bytes,
    table: Table,
    place: str,
    options: ReadOptions = NO_OPTIONS,
    *,
    notices: Notices | None = None,
) -> pl.DataFrame:
    """A table given as bytes in any form, such as standard input."""
    notices = notices or Notices()
    with reading(place):
        if content.startswith(PARQUET):
            frame = pl.read_parquet(content)
            return conform(frame.lazy(), frame.schema, table, place, options, notices).collect()
        from spcli.market.reading.body import body

        sheet = sheet_of(content, header_likeness(table), place, options, table.name)
        sheet = _as_list(sheet, table)
        columns = matched(sheet.header, table, place, notices)
        values = typed(body(sheet, columns, notices), columns, options, notices)
        found = {name: pl.col(name) for name in values}
        return completed(pl.DataFrame(values).lazy(), found, table).collect()


def _parquet_schema(path: Path) -> list[tuple[str, pl.DataType]] | None:
    with reading(str(path)):
        if not path.is_file():  # a pipe can be read only once
            return None
        with path.open("rb") as file:
            if file.read(len(PARQUET)) != PARQUET and path.suffix.lower() != ".parquet":
                return None
        return list(pl.scan_parquet(path, glob=False).collect_schema().items())


def _as_list(sheet: Sheet, table: Table) -> Sheet:
    """A table that needs only ids may be a bare list of them."""
    needed = [column.name for column in table.columns if not column.optional]
    if len(needed) > 1 or len(sheet.header) > 1:
        return sheet
    rows = sheet.rows
    if plain(sheet.header[0]) not in (*_ID_HEADINGS, *map(plain, table.schema)):
        first = pl.DataFrame({"line": [len(sheet.titles) + 1], "0": sheet.header})
        rows = pl.concat([first, rows], how="diagonal_relaxed")
    elif plain(sheet.header[0]) not in _ID_HEADINGS:
        return sheet
    return replace(sheet, header=needed, rows=rows)

"""A sheet's headings matched to a table's columns, and its cells turned into their types."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial

import polars as pl

from spcli.errors import DataError, did_you_mean
from spcli.market.reading.dates import read_dates
from spcli.market.reading.decoding import looks_western
from spcli.market.reading.numbers import read_numbers
from spcli.market.reading.options import ReadOptions
from spcli.market.reading.sheet import SPACES, Likeness, Sheet, plain, respelled, shortened
from spcli.market.reading.words import FLAG_WORDS, is_missing, standard
from spcli.market.schema import Column, Table
from spcli.notices import Notices, some_of
from spcli.spreadsheet import unguarded

_KEPT_AS_TEXT = re.compile(r'="([^"]*)"')  # how exports keep Excel from dropping leading zeros


def header_likeness(table: Table) -> Likeness:
    names = {plain(column.name) for column in table.columns}
    needed = {plain(column.name) for column in table.columns if not column.optional}

    def likeness(cells: Sequence[str]) -> float:
        found = names.intersection(map(plain, cells))
        return 1 if found and needed <= found else len(found) / len(names)

    return likeness


def matched(header: Sequence[str], table: Table, place: str, notices: Notices) -> dict[int, Column]:
    """The table's columns by their position in the header."""
    known = {plain(column.name): column for column in table.columns}
    columns = {at: known[plain(name)] for at, name in enumerate(header) if plain(name) in known}
    spare = [shortened(name) for at, name in enumerate(header) if name and at not in columns]
    faults = []
    for column in table.columns:
        count = sum(found is column for found in columns.values())
        if count > 1:
            faults.append(f"{place} has {count} columns named '{column.name}'. Keep one.")
        elif not count and not column.optional:
            hint = did_you_mean(column.name, spare) or (
                f" It has {some_of(filter(None, map(shortened, header)), 8)}. "
                "Rename one, or use `spidx import`."
            )
            faults.append(f"{place} has no column '{column.name}'.{hint}")
        elif not count and (near := [name for name in spare if _is_slip(name, column.name)]):
            notices.note(f"{place}: the column '{near[0]}' is not read. Is it '{column.name}'?")
    if faults:
        raise DataError(*faults)
    return columns


def typed(
    sheet: Sheet, columns: Mapping[int, Column], options: ReadOptions, notices: Notices
) -> dict[str, pl.Series]:
    """The columns by name. The faults of all of them are raised together."""
    sheet, parts = _unmixed(sheet, columns)
    found = _read(sheet, {**columns, **parts}, options, notices)
    values = {column.name: found[at].alias(column.name) for at, column in columns.items()}
    for at, part in parts.items():
        values[part.name] = found[at].cast(pl.String).fill_null(values[part.name]).alias(part.name)
    return values


def _unmixed(sheet: Sheet, columns: Mapping[int, Column]) -> tuple[Sheet, dict[int, Column]]:
    """A column of dates and prices gains one for each, which follows the file's conventions."""
    positions, parts = {column.name: at for at, column in columns.items()}, {}
    for at, column in columns.items():
        for other, word, kind in column.kinds_by:
            words = respelled(sheet.texts(positions[other]), plain, pl.String())
            new = len(sheet.header)
            rows = sheet.rows.with_columns(
                pl.when(words == plain(word)).then(f"{mark}{at}").alias(f"{mark}{new}")
                for mark in ("", "=")
                if f"{mark}{at}" in sheet.rows
            )
            sheet = replace(sheet, header=[*sheet.header, sheet.header[at]], rows=rows)
            parts[new] = Column(column.name, kind, optional=True)
    return sheet, parts


def _read(
    sheet: Sheet, columns: Mapping[int, Column], options: ReadOptions, notices: Notices
) -> dict[int, pl.Series]:
    dates = [at for at, column in columns.items() if column.kind == "date"]
    numbers = {at: column for at, column in columns.items() if column.kind == "number"}
    readers: list[tuple[list[int], Callable[[], list[pl.Series]]]] = [
        (dates, partial(read_dates, sheet, dates, options.date_order, notices)),
        (list(numbers), partial(read_numbers, sheet, numbers, options.decimal)),
    ]
    for at, column in columns.items():
        if column.kind == "flag":
            readers.append(([at], partial(_flags, sheet, at)))
        elif column.kind not in ("date", "number"):
            readers.append(([at], partial(_words, sheet, at, column, notices)))
    found: dict[int, pl.Series] = {}
    faults: list[str] = []
    for positions, read in readers:
        try:
            found.update(zip(positions, read() if positions else [], strict=True))
        except DataError as error:
            faults += error.faults
    if faults:
        raise DataError(*faults)
    return found


def completed(frame: pl.LazyFrame, found: Mapping[str, pl.Expr], table: Table) -> pl.LazyFrame:
    """Exactly the table's columns. An absent optional column is all null."""
    absent = {c.name: pl.lit(None, c.dtype) for c in table.columns if c.name not in found}
    return frame.select(**found).with_columns(**absent).select(list(table.schema))


def _is_slip(heading: str, name: str) -> bool:
    from difflib import SequenceMatcher

    return SequenceMatcher(None, plain(heading), plain(name)).ratio() >= 0.8


def _flags(sheet: Sheet, position: int) -> list[pl.Series]:
    words = sheet.texts(position).str.strip_chars(SPACES).str.to_lowercase()
    odd = [word for word in words.unique().drop_nulls() if word not in FLAG_WORDS]
    if odd := [word for word in odd if not is_missing(word)]:
        raise DataError(*sheet.faults(position, words.is_in(odd), "is neither true nor false"))
    return [respelled(words, FLAG_WORDS.get, pl.Boolean())]


def _words(sheet: Sheet, position: int, column: Column, notices: Notices) -> list[pl.Series]:
    texts, garbled = sheet.texts(position), []

    def spell(cell: str) -> str | None:
        if sheet.encoding_assumed and not cell.isascii():
            notices.note(
                f"{sheet.place} is not UTF-8, and is read as Windows-1252. "
                "If names look wrong, give --encoding."
            )
            if not looks_western(cell):
                garbled.append(cell)
        if sheet.verbatim and column.kind == "text" and not column.choices:
            return cell or None
        text = cell.strip(SPACES)
        if kept := _KEPT_AS_TEXT.fullmatch(text):
            text = kept[1]
        elif text.startswith("'") and (bare := unguarded(pl.Series([text]))[0]) != text:
            return bare
        return standard(text, column)

    words = respelled(texts, spell, pl.String())
    if garbled:
        raise DataError(
            f"{sheet.quote(position, texts.is_in(garbled).arg_true()[0])} is neither UTF-8 nor "
            "Western European. Give --encoding, such as cp1250, cp1254, gbk, cp932 or cp949."
        )
    return [words]

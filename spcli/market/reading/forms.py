"""Which form a file is saved in. Its content says so: names often mislead."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

import polars as pl

from spcli.errors import DataError
from spcli.market.reading.decoding import as_utf8
from spcli.market.reading.delimited import delimited_sheet
from spcli.market.reading.options import MOST_BYTES, ReadOptions
from spcli.market.reading.parquet import frame_sheet
from spcli.market.reading.sheet import Likeness, Sheet

PARQUET = b"PAR1"
_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_JSON = re.compile(rb'\s*(\[\s*[\[{"\]]|\{\s*")')
_WEB_PAGE = re.compile(rb"\s*<(!doctype|html|\?xml|table)", re.I)


def unreadable(place: str, error: BaseException) -> DataError:
    cause = getattr(error, "strerror", None) or str(error).partition("\n")[0]
    return DataError(f"{place} cannot be read: {cause}")


@contextmanager
def reading(place: str) -> Iterator[None]:
    """Turns the failures of a damaged or absent file into a message."""
    try:
        yield
    except (OSError, pl.exceptions.PolarsError, pl.exceptions.PanicException) as error:
        raise unreadable(place, error) from error


def content_of(path: Path) -> bytes:
    with reading(str(path)):
        check_size(path.stat().st_size, str(path))
        return path.read_bytes()


def check_size(size: int, place: str) -> None:
    if size > MOST_BYTES:
        raise DataError(
            f"{place} is larger than {MOST_BYTES:,} bytes, the limit. Split it into a folder of "
            "parts, or save it as Parquet."
        )


def sheet_of(
    content: bytes, likeness: Likeness, place: str, options: ReadOptions, table: str = ""
) -> Sheet:
    check_size(len(content), place)
    if content.startswith(PARQUET):
        return frame_sheet(pl.read_parquet(content), place)
    if content.startswith(_WORKBOOKS):
        from spcli.market.reading.workbook import workbook_sheet

        return workbook_sheet(content, likeness, place, table, options.sheet)
    content, assumed = as_utf8(content, options.encoding, place)
    if _WEB_PAGE.match(content):
        raise DataError(f"{place} is a web page or XML. Open it and save the table as CSV.")
    if _JSON.match(content):
        from spcli.market.reading.records import json_sheet

        return replace(json_sheet(content, place), encoding_assumed=assumed)
    return replace(delimited_sheet(content, likeness, place), encoding_assumed=assumed)

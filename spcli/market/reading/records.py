"""JSON as a sheet: a list of records, a record on each line, or a list of ids."""

import json
from typing import Any

import polars as pl

from spcli.errors import DataError
from spcli.market.reading.options import MOST_COLUMNS
from spcli.market.reading.sheet import Sheet, numbered

_AS_TYPED = json.JSONDecoder(parse_float=str, parse_int=str, parse_constant=str)


def json_sheet(content: bytes, place: str) -> Sheet:
    try:
        records = [r if isinstance(r, dict) else {"id": r} for r in _records(content.decode())]
        names = list(dict.fromkeys(name for record in records for name in record)) or ["id"]
        if len(names) > MOST_COLUMNS:
            raise ValueError(f"more than {MOST_COLUMNS:,} keys")
        cells = pl.DataFrame(
            pl.Series(name, [_text(record.get(name)) for record in records], dtype=pl.String)
            for name in names
        )
    except (ValueError, RecursionError) as error:
        raise DataError(f"{place} is not a JSON list of records: {error}") from error
    return Sheet(place, names, numbered(cells, 1), unit="record", verbatim=True)


def _records(text: str) -> list[Any]:
    if text.lstrip().startswith("["):
        return _AS_TYPED.decode(text)
    return [_AS_TYPED.decode(line) for line in text.split("\n") if line.strip()]


def _text(value: object) -> str | None:
    return value if value is None or isinstance(value, str) else json.dumps(value)

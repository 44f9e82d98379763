"""Price and exchange rate ticks, a line at a time: CSV or JSON."""

import csv
import json
from collections.abc import Mapping
from datetime import UTC, datetime, timedelta
from math import inf, nan
from typing import Any

# The time in microseconds since 1970; 'price', 'rate' or 'either'; the id; and the number.
Tick = tuple[int, str, str, float]

LONGEST_LINE = 10_000
_EPOCH, _MICROSECOND = datetime(1970, 1, 1, tzinfo=UTC), timedelta(microseconds=1)
_PLAIN = ["time", "id", "value"]
_SYNONYMS = {"timestamp": "time"}
# The column that names a thing, the kind of thing, and the columns that may hold its number.
_FORMS = (
    ("security_id", "price", ("price", "close", "value")),
    ("currency", "rate", ("per_usd", "value")),
    ("id", "either", ("value", "price")),
)


class BadTick(ValueError):
    """Why a line cannot be used."""


class TickReader:
    """CSV is `time,id,value`, until a header line names other columns."""

    def __init__(self) -> None:
        self._columns = _PLAIN

    def read(self, line: bytes) -> Tick | None:
        """None for a header or an empty line."""
        try:
            text = line.decode().lstrip("\ufeff").strip()
        except UnicodeDecodeError:
            raise BadTick("it is not UTF-8 text") from None
        if not text:
            return None
        if text[0] == "{":
            return _tick(_json(text))
        cells = _cells(text)
        if not text[0].isdigit() and (header := _header(cells)):
            self._columns = header
            return None
        if len(cells) != len(self._columns):
            raise BadTick(f"it has {len(cells)} fields, not those of {','.join(self._columns)}")
        return _tick(dict(zip(self._columns, cells, strict=True)))


def _cells(text: str) -> list[str]:
    try:
        cells = next(csv.reader([text], skipinitialspace=True)) if '"' in text else text.split(",")
    except csv.Error:
        raise BadTick("it is not valid CSV") from None
    return [cell.strip() for cell in cells] if " " in text else cells


def _header(cells: list[str]) -> list[str] | None:
    names = [_SYNONYMS.get(cell.lower(), cell.lower()) for cell in cells]
    return names if "time" in names else None


# Numbers stay text, so that the id 0700 and the id 2330 are read alike.
_DECODER = json.JSONDecoder(parse_int=str, parse_float=str, parse_constant=str)


def _json(text: str) -> dict[str, Any]:
    try:
        return _DECODER.decode(text)
    except (ValueError, RecursionError):
        raise BadTick("it is not valid JSON") from None


def _tick(fields: Mapping[str, Any]) -> Tick:
    for key, kind, numbers in _FORMS:
        if name := fields.get(key):
            for number in numbers:
                if given := fields.get(number):
                    moment = _moment(fields.get("time") or fields.get("timestamp"))
                    return moment, kind, str(name), _positive(given)
            raise BadTick(f"it has no {numbers[0]}")
    raise BadTick("it has no security_id or currency")


def _moment(given: Any) -> int:
    """ISO 8601, in UTC unless it gives an offset, or seconds since 1970."""
    try:
        if given[4:5] != "-":
            return round(float(given) * 1e6)
        moment = datetime.fromisoformat(given)
        return ((moment if moment.tzinfo else moment.replace(tzinfo=UTC)) - _EPOCH) // _MICROSECOND
    except (TypeError, KeyError, ValueError, OverflowError):
        cause = f"'{given!s:.40}' is not a time" if given else "it has no time"
        raise BadTick(f"{cause}. Write it as 2024-09-20T14:30:00Z") from None


def _positive(given: Any) -> float:
    try:
        value = float(given) if isinstance(given, str) else nan
    except ValueError:
        value = nan
    if not 0 < value < inf:
        raise BadTick(f"'{given!s:.40}' is not a number above zero")
    return value

"""Parquet, which stays unread until it is needed unless its words or types need attention."""

from collections.abc import Mapping

import polars as pl

from spcli.errors import DataError
from spcli.market.reading.columns import completed, matched, typed
from spcli.market.reading.options import MOST_COLUMNS, ReadOptions
from spcli.market.reading.sheet import Sheet, numbered
from spcli.market.schema import Column, Table
from spcli.notices import Notices


def conform(
    scan: pl.LazyFrame,
    schema: Mapping[str, pl.DataType],
    table: Table,
    place: str,
    options: ReadOptions,
    notices: Notices,
) -> pl.LazyFrame:
    names = _names(schema, place)
    found: dict[str, pl.Expr] = {}
    spelled: list[tuple[str, Column]] = []
    for position, column in matched(names, table, place, notices).items():
        name = names[position]
        if (direct := _direct(pl.nth(position), schema[name], column)) is not None:
            found[column.name] = direct
        elif schema[name].is_nested():
            raise DataError(f"{place}: {name} holds {schema[name]}, but must hold single values")
        else:
            spelled.append((name, column))
    if spelled:
        frame = scan.collect()
        sheet = frame_sheet(pl.DataFrame([frame[name] for name, _ in spelled]), place)
        values = typed(sheet, dict(enumerate(column for _, column in spelled)), options, notices)
        scan = frame.with_columns(
            values[column.name].alias(name) for name, column in spelled
        ).lazy()
        found |= {column.name: pl.col(name) for name, column in spelled}
    return completed(scan, found, table)


def frame_sheet(frame: pl.DataFrame, place: str) -> Sheet:
    """Typed columns as text."""
    names = _names(frame.schema, place)
    texts = frame.select(_text(pl.nth(at), dtype) for at, dtype in enumerate(frame.dtypes))
    return Sheet(place, names, numbered(texts, 1), verbatim=True)


def _names(schema: Mapping[str, pl.DataType], place: str) -> list[str]:
    if len(schema) > MOST_COLUMNS:
        raise DataError(f"{place} has more than {MOST_COLUMNS:,} columns, the limit. Split it.")
    return list(schema)


def _direct(values: pl.Expr, dtype: pl.DataType, column: Column) -> pl.Expr | None:
    """The column in its type, where no value has to be looked at."""
    if dtype == pl.Null:
        return values.cast(column.dtype)
    if column.kind == "date" and dtype == pl.Datetime:
        return values.dt.date()  # the day in the timestamp's own zone
    if column.kind == "number" and dtype.is_integer():
        return values.cast(pl.Float64)
    if column.kind == "number" and dtype in (pl.Float32, pl.Decimal):
        return values.cast(pl.String).cast(pl.Float64)  # 12.34, and not 12.34000015
    if column.kind in ("date", "number", "flag"):
        return values if dtype == column.dtype else None
    if column.kind == "text" and not (column.choices or column.optional or dtype.is_nested()):
        return _text(values, dtype)
    return None


def _text(values: pl.Expr, dtype: pl.DataType) -> pl.Expr:
    if dtype.is_nested():
        return values.is_null().replace_strict({}, default=None, return_dtype=pl.String)
    if dtype == pl.Datetime:
        values = values.dt.date()
    if dtype.is_float():  # whole numbers, which pandas keeps as floats once one is missing
        return values.fill_nan(None).cast(pl.String).str.strip_suffix(".0")
    return values.cast(pl.String)

"""One file, read into the columns and types of its table."""

from pathlib import Path

import polars as pl

from spcli.errors import DataError, did_you_mean
from spcli.market.schema import Column, Table

SUFFIXES = (".parquet", ".csv")


def scan_file(path: Path, table: Table) -> pl.LazyFrame:
    """The file with exactly the table's columns. An absent optional column is all null."""
    try:
        if path.suffix == ".parquet":
            return conform(pl.scan_parquet(path, glob=False), table, str(path))
        return read_text(path.read_bytes(), table, str(path)).lazy()
    except (OSError, pl.exceptions.PolarsError) as error:
        raise unreadable(str(path), error) from error


def read_text(content: bytes, table: Table, place: str) -> pl.DataFrame:
    """A table given as CSV, such as standard input."""
    try:
        return conform(pl.scan_csv(content, infer_schema=False), table, place).collect()
    except pl.exceptions.PolarsError as error:
        raise unreadable(place, error) from error


def unreadable(place: str, error: Exception) -> DataError:
    return DataError(f"{place} cannot be read: {str(error).splitlines()[0]}")


def conform(frame: pl.LazyFrame, table: Table, place: str) -> pl.LazyFrame:
    found = frame.collect_schema()
    spare = set(found) - set(table.schema)
    if faults := [
        f"{place} has no column '{column.name}'.{did_you_mean(column.name, spare)}"
        for column in table.columns
        if not column.optional and column.name not in found
    ]:
        raise DataError(*faults)
    return frame.select(_typed(c, found.get(c.name)).alias(c.name) for c in table.columns)


def _typed(column: Column, found: pl.DataType | None) -> pl.Expr:
    if found is None:
        return pl.repeat(None, pl.len(), dtype=column.dtype)
    values = pl.col(column.name)
    if found == pl.String and column.kind == "date":
        return values.str.head(10).str.to_date("%Y-%m-%d")
    if found == pl.String and column.kind == "flag":
        return values.str.to_lowercase().replace_strict({"true": True, "false": False})
    if found == pl.Datetime:
        values = values.dt.date()  # the day in the timestamp's own zone
    return values.cast(column.dtype)

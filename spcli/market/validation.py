"""What makes the rows of a table impossible."""

from collections.abc import Iterator, Mapping
from datetime import date
from typing import Any

import polars as pl

from spcli.errors import DataError
from spcli.market.schema import FLAGS, Column, Table

_MOST_ROWS_NAMED = 5
YEARS = (1800, 2199)
_CODES = {
    "country": ("^[A-Z]{2}$", "a two-letter ISO 3166 code"),
    "currency": ("^([A-Z]{3}|GBp|ZAc)$", "an ISO 4217 code or a minor unit"),
}
_NEEDED_BY_ACTION = {
    "amount": ("dividend", "special_dividend", "rights"),
    "ratio": ("split", "rights", "spin_off"),
    "other_id": ("spin_off",),
}
# A condition that no row may meet, and its cause, in which {column} stands for the row's value.
Rule = tuple[pl.Expr, str]


def flag_list() -> pl.Expr:
    return pl.col("flags").fill_null("").str.to_lowercase().str.extract_all(r"[^\s,;|]+")


def validated(frame: pl.DataFrame, table: Table, place: str) -> pl.DataFrame:
    """The distinct rows, in the order of their key. NaN becomes an empty cell."""
    frame = frame.fill_nan(None)
    faults = row_faults(frame, table, place)
    if "fixing" in frame.columns:
        frame = frame.with_columns(pl.col("fixing").fill_null("london"))
    frame = frame.sort(table.key)
    # Sorted, repeats are neighbours: the usual table has none, and needs no hashing.
    if frame.select(_repeats(table.key).slice(1).any()).item():
        frame = frame.unique().sort([*table.key, *(c for c in frame.columns if c not in table.key)])
        if table.unique:
            twice = frame.filter(pl.struct(table.key).is_duplicated())
            twice = twice.unique(table.key, keep="first", maintain_order=True)
            faults += describe(twice, table, place, "is given twice, with different values")
    if faults:
        raise DataError(*faults)
    return frame


def row_faults(frame: pl.DataFrame, table: Table, place: str, numbered: bool = True) -> list[str]:
    faults = []
    for rule, cause in broken_rules(frame, table):
        rows = frame.with_row_index("row", 1) if numbered else frame
        faults += describe(rows.filter(rule), table, place, cause)
    return faults


def broken_rules(frame: pl.DataFrame, table: Table) -> list[Rule]:
    rules = [rule for column in table.columns for rule in _column_rules(column, frame)]
    rules += _table_rules(table, frame)
    if not rules:
        return []
    broken = frame.select(rule.any().alias(str(i)) for i, (rule, _) in enumerate(rules)).row(0)
    return [rule for rule, is_broken in zip(rules, broken, strict=True) if is_broken]


def describe(rows: pl.DataFrame, table: Table, place: str, cause: str) -> list[str]:
    """A message for each of the first few rows, and a count of the rest."""
    named = rows.head(_MOST_ROWS_NAMED).iter_rows(named=True)
    faults = [f"{row_place(row, table, place)}: {cause.format_map(row)}" for row in named]
    if len(rows) > len(faults):
        faults.append(f"{place}: {len(rows) - len(faults):,} more rows with that fault")
    return faults


def row_place(row: Mapping[str, Any], table: Table, place: str) -> str:
    key = ", ".join(str(row[name]) for name in table.key if row.get(name) is not None)
    number = f", row {row['row']}" if "row" in row else ""
    return f"{place}{number} ({key})"


def _repeats(key: tuple[str, ...]) -> pl.Expr:
    return pl.all_horizontal(pl.col(name).eq_missing(pl.col(name).shift()) for name in key)


def _column_rules(column: Column, frame: pl.DataFrame) -> Iterator[Rule]:
    name, values = column.name, pl.col(column.name)
    if name not in frame.columns:
        return
    empty = frame[name].null_count()
    if empty and not (column.optional or column.blank):
        yield values.is_null(), f"{name} is empty"
    if empty == len(frame):
        return
    if column.choices:
        allowed = ", ".join(column.choices)
        yield ~values.is_in(column.choices), f"{name} '{{{name}}}' is not one of {allowed}"
    if column.kind in _CODES:
        pattern, meaning = _CODES[column.kind]
        yield ~values.str.contains(pattern), f"{name} '{{{name}}}' is not {meaning}"
    if name in ("date", "ex_date", "period_end"):
        outside = ~values.is_between(date(YEARS[0], 1, 1), date(YEARS[1], 12, 31))
        yield outside, f"{name} is not in the years {YEARS[0]} to {YEARS[1]}"
    if column.kind == "number":
        yield values.is_infinite(), f"{name} is infinite"
    if column.range:
        outside = {
            "positive": values <= 0,
            "not negative": values < 0,
            "a fraction": (values < 0) | (values > 1),
        }[column.range]
        yield outside, f"{name} is {{{name}}}, but must be {column.range}"


def _table_rules(table: Table, frame: pl.DataFrame) -> Iterator[Rule]:
    if table.name == "securities" and frame["flags"].null_count() < len(frame):
        unknown = flag_list().list.set_difference(list(FLAGS)).list.len() > 0
        yield unknown, f"flags '{{flags}}' may hold only {' and '.join(FLAGS)}"
    if table.name == "membership":
        yield pl.col("removed") < pl.col("added"), "removed on {removed}, before it was added"
    if table.name == "actions":
        for name, types in _NEEDED_BY_ACTION.items():
            yield pl.col("type").is_in(types) & pl.col(name).is_null(), f"a {{type}} needs {name}"
        yield pl.col("other_id") == pl.col("security_id"), "other_id is the security itself"
    if table.name == "fx":
        yield (pl.col("currency") == "USD") & (pl.col("per_usd") != 1), "a dollar must be 1 per_usd"
    if table.name == "overrides":
        decision, value = pl.col("decision"), pl.col("value")
        price = value.cast(pl.Float64, strict=False)
        is_price = (price.is_finite() & (price >= 0)).fill_null(False)
        is_date = value.str.to_date("%Y-%m-%d", strict=False).is_not_null()
        yield (decision != "move") & pl.col("security_id").is_null(), "it needs a security_id"
        yield (decision == "move") & ~is_date, "value must be the new date, as YYYY-MM-DD"
        yield (decision == "remove") & value.is_not_null() & ~is_price, "value must be a price"

"""Tables for a terminal. Every cell is `Text`, so that a name like [red] shows as typed."""

import re
from collections.abc import Callable
from typing import Any

import polars as pl
from rich import box
from rich.columns import Columns
from rich.console import Console
from rich.table import Table
from rich.text import Text

from spcli.engine.runner import Outcome
from spcli.numbers import money

_PERCENT = re.compile(
    r"weight$|^cap$|return$|^volatility$|drawdown$|^turnover$|_share$|^missing_|^zero_|_room$"
)
_MONEY = re.compile(r"^(fmc|adv|advt|mdvt|value_traded|market_cap|market_value)$")
_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")
_PROSE = ("name", "reason", "binding", "detail", "lacks", "inputs")  # columns that may wrap
_IN_HEADING = ("index", "effective_date")
_SPARE = (
    *("currency", "reference_price", "fx_rate", "inputs", "methodology", "variant", "sector"),
    *("total_return", "last_date", "first_date", "market_value", "index_shares"),
)
_BAR_WIDTH = 20


def show(outcome: Outcome, console: Console) -> None:
    table = outcome.table
    if outcome.heading:
        console.print(plain(outcome.heading, "bold"))
        same = [n for n in _IN_HEADING if n in table.columns and table[n].n_unique() == 1]
        table = table.drop(same)
    console.print(frame_table(_fitted(_ordered(table), console.width)))
    if outcome.groups is not None:
        parts = outcome.groups.partition_by("group", as_dict=True).items()
        console.print(
            Columns([_totals(str(name), rows) for (name,), rows in parts], padding=(0, 4))
        )
    if outcome.funnel:
        console.print(_funnel(outcome.funnel))


def plain(text: object, style: str = "") -> Text:
    return Text(_CONTROL.sub("\ufffd", str(text)), style)


def frame_table(frame: pl.DataFrame) -> Table:
    table = _blank()
    for name, dtype in frame.schema.items():
        numeric = dtype.is_numeric()
        table.add_column(
            plain(name), justify="right" if numeric else "left", no_wrap=name not in _PROSE
        )
    spellers = [_speller(name, dtype) for name, dtype in frame.schema.items()]
    for row in frame.iter_rows():
        cells = zip(spellers, row, strict=True)
        table.add_row(*(plain("" if value is None else spell(value)) for spell, value in cells))
    return table


def _blank() -> Table:
    return Table(
        box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False, collapse_padding=True, caption=" "
    )


def _ordered(table: pl.DataFrame) -> pl.DataFrame:
    """Files are in order of id. People want the most important first."""
    if {"selected", "rank"} <= set(table.columns):
        return table.sort(~pl.col("selected"), "rank", nulls_last=True, maintain_order=True)
    if {"security_id", "weight"} <= set(table.columns):
        return table.sort("weight", descending=True, maintain_order=True)
    return table


def _fitted(table: pl.DataFrame, width: int) -> pl.DataFrame:
    """Without the columns that are empty or, least useful first, would not fit."""
    if len(table):
        table = table.drop(c.name for c in table.get_columns() if c.null_count() == len(c))
    widths = {}
    for column in table.get_columns():
        spell = _speller(column.name, column.dtype)
        longest = max((len(spell(value)) for value in column.drop_nulls().head(500)), default=0)
        wanted = (
            min(longest, 44 if column.name == "reason" else 22)
            if column.name in _PROSE
            else longest
        )
        widths[column.name] = max(wanted, len(column.name)) + 2
    measures = table.columns[table.columns.index("reason") + 1 :] if "reason" in widths else []
    for name in (*reversed(measures), *_SPARE):
        needed = name in ("currency", "variant") and "return_type" in widths
        if (
            sum(widths.values()) > width
            and name in widths
            and not (needed and table[name].n_unique() > 1)
        ):
            del widths[name]
    return table.select(list(widths))


def _speller(name: str, dtype: pl.DataType) -> Callable[[Any], str]:
    if dtype == pl.Boolean:
        return lambda value: "yes" if value else "no"
    if not dtype.is_float():
        return str
    if _PERCENT.search(name):
        return "{:.2%}".format
    if _MONEY.search(name):
        return money
    return lambda value: f"{value:,.0f}" if abs(value) >= 1e5 else f"{value:,.6g}"


def _totals(group: str, rows: pl.DataFrame) -> Table:
    totals = rows.sort("weight", descending=True, maintain_order=True)
    if capped := totals["cap"].null_count() < len(totals):
        at_cap = pl.when(pl.col("weight") >= pl.col("cap") - 1e-8).then(pl.lit("at cap"))
        totals = totals.with_columns(at_cap.alias(" "))
    columns = ["name", "weight", *(["cap", " "] if capped else [])]
    return frame_table(totals.select(columns).rename({"name": group}))


def _funnel(funnel: dict[str, int]) -> Table:
    table, most = _blank(), max(funnel.values()) or 1
    table.add_column("after")
    table.add_column("stocks", justify="right")
    table.add_column()
    for rule, count in funnel.items():
        table.add_row(
            plain(rule), plain(count), plain("█" * round(_BAR_WIDTH * count / most), "cyan")
        )
    return table

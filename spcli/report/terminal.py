"""A command's result, for a terminal. No cell is read as markup, so [red] shows as typed."""

import re
import textwrap
from collections.abc import Callable, Iterator
from typing import Any

import polars as pl
from rich.console import Console
from rich.text import Text

from spcli.engine.runner import Outcome
from spcli.levels.series import LEVELS
from spcli.notices import some_of
from spcli.numbers import money, percent
from spcli.report import grid
from spcli.report.grid import Column

_PERCENT = re.compile(
    r"weight$|return$|^volatility$|drawdown$|^turnover$|_share$|^missing_|^zero_|_room$"
)
_MONEY = re.compile(r"^(fmc|adv|advt|mdvt|value_traded|market_cap|market_value)$")
_LEVEL = re.compile(r"level$|^(PR|TR|NTR)$")
_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")
# Columns that may be narrowed, and how far before others give way.
_NARROWED = {"name": 22, "reason": 68, "binding": 30, "detail": 40, "lacks": 32, "inputs": 24}
_LONG_ID = 34
_HEADINGS = {"security_id": "security", "return_type": "type"}
_SAID_ELSEWHERE = ("index", "effective_date", "date")
# Left out for want of room, the first first.
_SPARE = (
    *("methodology", "inputs", "currencies", "fx_rate", "market_value", "reference_price"),
    *("currency", "sector", "divisor", "first_date", "last_date", "total_return"),
    *("turnover", "last_level", "country", "name"),
)
_BAR_WIDTH = 20


def show(outcome: Outcome, console: Console) -> None:
    title, *notes = outcome.heading.split("\n")
    frame, period = _arranged(outcome.table, bool(title))
    if any(len(note) > console.width for note in notes):
        notes = [part for note in notes for part in note.replace(", eff", ",\neff").split("\n")]
    if title:
        console.print(plain(title, "bold"), *map(plain, [*notes, *period]), "", sep="\n")
    lines = list(_main_table(frame, console.width)) if len(frame) else []
    parts = outcome.groups.partition_by("group") if outcome.groups is not None else []
    blocks = [*map(_totals, parts), *([_funnel(outcome.funnel)] if outcome.funnel else [])]
    lines += grid.side_by_side(blocks, console.width)
    console.print(Text("\n").join([*lines, Text()]), soft_wrap=True)


def plain(text: object, style: str = "") -> Text:
    return Text(_CONTROL.sub("\ufffd", str(text)), style)


def _arranged(frame: pl.DataFrame, headed: bool) -> tuple[pl.DataFrame, list[str]]:
    """Files are in order of id, and repeat themselves. People want what matters most first."""
    names, period = set(frame.columns), list[str]()
    frame = frame.drop(c.name for c in frame.get_columns() if c.null_count() == len(c))
    if not len(frame):
        return frame, period
    same = {column.name for column in frame.get_columns() if column.n_unique() == 1}
    if "selected" in names:
        keys = [key for key in ("selected", "rank", "fmc") if key in frame.columns]
        falling = [key != "rank" for key in keys]
        frame = frame.sort(keys, descending=falling, nulls_last=True, maintain_order=True)
        frame = frame.drop(same & {"current"})
    elif {"security_id", "weight"} <= names:
        frame = frame.sort("weight", descending=True, maintain_order=True)
    elif set(frame.columns) | {"divisor"} == set(LEVELS):
        series = ["date", "index", "currency", "variant"]
        frame = frame.pivot("return_type", index=series, values="level", maintain_order=True)
        same.discard("date")
    if "variant" in same and frame["variant"][0] == "standard":
        frame = frame.drop("variant")
    if headed and {"first_date", "last_date"} <= same:
        period = [f"From {frame['first_date'][0]} to {frame['last_date'][0]}"]
        frame = frame.drop("first_date", "last_date")
    return frame.drop(same.intersection(_SAID_ELSEWHERE) if headed else ()), period


def _main_table(frame: pl.DataFrame, width: int) -> Iterator[Text]:
    fitted = _fitted(frame.drop("selected", strict=False), width)
    columns = list(fitted.values())
    sections = {}
    if "selected" in frame.columns:
        count = int(frame["selected"].sum())
        sections = {0: f"Selected: {count:,}", count: f"Not selected: {len(frame) - count:,}"}
    for position, lines in enumerate(grid.body(columns)):
        if position in sections:
            yield from [Text()] * (position > 0)
            yield Text(sections[position], "bold cyan")
        if position in sections or not position:
            yield from grid.header(columns)
        yield from lines
    if hidden := [name for name in frame.columns if name not in (*fitted, "selected")]:
        note = f"No room for {some_of(map(_one_line, hidden), 3)}: see --format csv"
        yield from (Text(line, "dim") for line in textwrap.wrap(note, width))


def _fitted(frame: pl.DataFrame, width: int) -> dict[str, Column]:
    """Without the columns that, least useful first, would not fit."""
    columns = {series.name: _column(series) for series in frame.get_columns()}
    first = next(iter(columns.values()))
    if first.kind == "word":
        first.least = min(first.least, _LONG_ID)
    if "name" in columns and "security_id" in columns:
        columns["name"].kind = "name"  # a line for each stock
    measures = frame.columns[frame.columns.index("reason") + 1 :] if "reason" in columns else []
    # A level or a price means nothing without its currency.
    kept = {"currency"} if "security_id" not in columns or "price" in columns else set()
    for name in (*reversed(measures), *_SPARE):
        if name not in kept and grid.least_width(list(columns.values())) > width:
            columns.pop(name, None)
    if grid.full_width(list(columns.values())) > width:
        first.width = first.least
    grid.fit(list(columns.values()), width)
    return columns


def _column(series: pl.Series) -> Column:
    name, spell = series.name, _speller(series)
    cells = [_one_line(spell(value)) if value is not None else "" for value in series]
    heading = _HEADINGS.get(name, _one_line(name).replace("_", " "))
    if name in _NARROWED:
        return Column(heading, cells, "prose", _NARROWED[name])
    return Column(heading, cells, "number" if series.dtype.is_numeric() else "word")


def _one_line(text: str) -> str:
    return _CONTROL.sub("\ufffd", text.replace("\n", " ").replace("\t", " "))


def _speller(series: pl.Series) -> Callable[[Any], str]:
    if series.dtype == pl.Boolean:
        return lambda value: "yes" if value else "no"
    if not series.dtype.is_float():
        return str
    if _PERCENT.search(series.name):
        return "{:.2%}".format
    if _MONEY.search(series.name):
        return money
    # One number of decimals for the column, so that the points line up.
    sizes = series.abs().filter(series != 0)
    least = sizes.sort()[0] if len(sizes) else 1.0
    decimals = next((d for d, bar in ((0, 1e3), (2, 1), (4, 0.01)) if least >= bar), 6)
    return f"{{:,.{2 if _LEVEL.search(series.name) else decimals}f}}".format


def _totals(rows: pl.DataFrame) -> list[Text]:
    rows = rows.sort("weight", descending=True, maintain_order=True)
    names = [_one_line(name) for name in rows["name"]]
    columns = [Column(rows["group"][0].replace("_", " "), names), _column(rows["weight"])]
    if rows["cap"].null_count() < len(rows):
        caps = [percent(cap) if cap else "" for cap in rows["cap"]]
        columns.append(Column("cap", caps, "number"))
        if (full := rows["weight"] >= rows["cap"] - 1e-8).any():
            columns.append(Column("", ["at cap" if each else "" for each in full], style="yellow"))
    return grid.table(columns)


def _funnel(funnel: dict[str, int]) -> list[Text]:
    counts, most = list(funnel.values()), max(funnel.values()) or 1
    steps = [now - before for before, now in zip([counts[0], *counts], counts, strict=False)]
    return grid.table(
        [
            Column("after", [rule.replace("_", " ") for rule in funnel]),
            Column("stocks", [f"{count:,}" for count in counts], "number"),
            Column("", [f"{step:+,}" if step else "" for step in steps], "number", style="dim"),
            Column("", ["█" * round(_BAR_WIDTH * count / most) for count in counts], style="cyan"),
        ]
    )

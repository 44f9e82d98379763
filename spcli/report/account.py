"""The answers of explain and compare, on a terminal."""

import polars as pl
from rich import box
from rich.console import Console
from rich.table import Table

from spcli.insight.account import Account
from spcli.report.spelling import spelled
from spcli.report.terminal import plain

_PROSE = ("name", "detail", "events", "meaning")  # columns that may wrap
_LEAST_PROSE = 24
_SILENT_IF_ZERO = ("from_currency", "from_dividend")
# The first to go from a narrow terminal. A pipe has them all.
_SPARE = (
    *("from_price", "currency", "country", "sector", "from_currency", "from_dividend"),
    *("level", "their_level", "days", "stage", "their_return", "their_total_return", "return"),
)
_TICKS = {"yes": "green", "no": "red"}


def show_account(account: Account, console: Console) -> None:
    console.print(plain(account.heading, "bold"))
    for section in account.sections:
        console.print()
        console.print(plain(section.title, "bold cyan"))
        if section.table is not None:
            console.print(_table(section.table, console.width))
        if section.remark:
            console.print(plain(section.remark))
    console.print()


def _table(frame: pl.DataFrame, width: int) -> Table:
    cells = dict.fromkeys(frame.columns, ("",)[:0])
    cells |= zip(frame.columns, zip(*spelled(frame), strict=True), strict=False)
    names = _fitting({name: cells[name] for name in _telling(frame)}, width)
    table = Table(box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False, collapse_padding=True)
    for name in names:
        table.add_column(
            plain(name.replace("_", " ")),
            justify="right" if frame[name].dtype.is_numeric() else "left",
            min_width=None if name in _PROSE else _width(name, cells[name]),
            overflow="fold",
        )
    for row in zip(*(cells[name] for name in names), strict=True):
        pairs = zip(names, row, strict=True)
        table.add_row(*(plain(c, _TICKS.get(c, "") if n == "passed" else "") for n, c in pairs))
    return table


def _telling(frame: pl.DataFrame) -> list[str]:
    """Without the columns that are empty, or say the same as another."""
    if frame.is_empty():
        return frame.columns
    silent = {c.name for c in frame.get_columns() if c.null_count() == len(c)}
    if "from_price" in frame.columns:
        silent |= {name for name in _SILENT_IF_ZERO if not frame[name].abs().sum()}
        silent |= {"from_price"} if silent >= set(_SILENT_IF_ZERO) else set()
    if "variant" in frame.columns and (frame["variant"] == "standard").all():
        silent.add("variant")
    return [name for name in frame.columns if name not in silent]


def _fitting(cells: dict[str, tuple[str, ...]], width: int) -> list[str]:
    widths = {name: _width(name, column) + 2 for name, column in cells.items()}
    widths |= {name: min(widths[name], _LEAST_PROSE) for name in _PROSE if name in widths}
    for name in _SPARE:
        names_a_row = name == next(iter(cells)) and name != "stage"
        if sum(widths.values()) > width + 2 and not names_a_row:
            widths.pop(name, None)
    return list(widths)


def _width(name: str, cells: tuple[str, ...]) -> int:
    """A heading may wrap between its words."""
    return max(map(len, (*name.split("_"), *cells)))

"""The answers of explain and compare, on a terminal."""

import polars as pl
from rich import box
from rich.cells import cell_len
from rich.console import Console, JustifyMethod
from rich.table import Table

from spcli.insight.account import Account
from spcli.report.spelling import spelled
from spcli.report.terminal import plain

_WRAPPING = {"detail": 20, "events": 16, "name": 18, "rule": 20}  # and their least widths
_NARROWEST = 8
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


def _table(frame: pl.DataFrame, room: int) -> Table:
    rows = spelled(frame)
    cells = {name: [row[at] for row in rows] for at, name in enumerate(frame.columns)}
    widths = _widths({name: cells[name] for name in _telling(frame)}, room)
    # The box leaves one space between columns, and each is padded with a second.
    table = Table(box=box.SIMPLE_HEAD, padding=(0, 0, 0, 1), pad_edge=False, show_edge=False)
    for name, width in widths.items():
        side: JustifyMethod = "right" if frame[name].dtype.is_numeric() else "left"
        table.add_column(plain(name.replace("_", " ")), justify=side, width=width, overflow="fold")
    for row in zip(*(cells[name] for name in widths), strict=True):
        pairs = zip(widths, row, strict=True)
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


def _widths(cells: dict[str, list[str]], room: int) -> dict[str, int]:
    """Numbers get their full width. What is left goes to prose, and then to whole headings."""
    full = {name: max(map(cell_len, (*name.split("_"), *texts))) for name, texts in cells.items()}
    widths = {name: min(width, _WRAPPING.get(name, width)) for name, width in full.items()}

    def left() -> int:
        return room - sum(widths.values()) - 2 * (len(widths) - 1)

    for name in _SPARE:
        tells_rows_apart = name == next(iter(cells)) and name != "stage"
        if left() < 0 and not tells_rows_apart:
            widths.pop(name, None)
    for name in reversed(_WRAPPING):
        if name in widths and left() < 0:
            widths[name] = max(widths[name] + left(), min(widths[name], _NARROWEST))
    claims = [(name, full[name]) for name in _WRAPPING if name in widths]
    for name, wanted in (*claims, *((name, len(name)) for name in widths)):
        widths[name] += max(min(wanted - widths[name], left()), 0)
    return widths

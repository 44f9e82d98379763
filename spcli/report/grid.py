"""Columns of text, fitted to a width. Numbers and ids are never cut; prose wraps or is elided."""

import textwrap
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import zip_longest
from typing import Literal

from rich.cells import cell_len, set_cell_size
from rich.text import Text

GAP = 2


@dataclass
class Column:
    heading: str
    cells: list[str]
    kind: Literal["number", "word", "name", "prose"] = "word"
    least: int = 0  # the width that a name or prose needs to be worth showing
    style: str = ""
    width: int = 0

    def __post_init__(self) -> None:
        """A heading of several words is stacked, where that saves room."""
        self.width = max(map(cell_len, [*self.cells, *self.heading.split(" ")]))
        self.least = min(self.least or self.width, self.width)

    def lines(self, cell: str) -> list[str]:
        if cell_len(cell) <= self.width or self.kind in ("number", "word"):
            return [cell]
        if self.kind == "name":
            return [set_cell_size(cell, self.width - 1) + "…"]
        return textwrap.wrap(cell, self.width, break_on_hyphens=False)


def least_width(columns: Sequence[Column]) -> int:
    return sum(column.least + GAP for column in columns) - GAP


def full_width(columns: Sequence[Column]) -> int:
    return sum(column.width + GAP for column in columns) - GAP


def fit(columns: Sequence[Column], width: int) -> None:
    """Takes from whichever column has most to spare, and then from the widest prose."""
    while full_width(columns) > width:
        loose = max(columns, key=lambda column: column.width - column.least)
        if loose.width <= loose.least:
            loose = max(columns, key=lambda c: c.width if c.kind in ("name", "prose") else 0)
            if loose.kind not in ("name", "prose") or loose.width <= max(len(loose.heading), 12):
                return
        loose.width -= 1


def header(columns: Sequence[Column]) -> list[Text]:
    stacks = [textwrap.wrap(column.heading, column.width or 1)[::-1] for column in columns]
    lines = [_line(columns, cells, "bold") for cells in zip_longest(*stacks, fillvalue="")]
    return [*reversed(lines), Text("─" * full_width(columns), "dim")]


def body(columns: Sequence[Column]) -> Iterator[list[Text]]:
    """The lines of each row. A first cell that is too long has a line to itself."""
    for first, *rest in zip(*(column.cells for column in columns), strict=True):
        lines = []
        if columns[0].kind == "word" and cell_len(first) > columns[0].width:
            lines, first = [Text(first)], ""
        parts = (c.lines(cell) for c, cell in zip(columns, [first, *rest], strict=True))
        yield lines + [_line(columns, cells) for cells in zip_longest(*parts, fillvalue="")]


def table(columns: Sequence[Column]) -> list[Text]:
    return header(columns) + [line for row in body(columns) for line in row]


def side_by_side(blocks: Sequence[list[Text]], width: int) -> list[Text]:
    """As many in a row as fit, each row after an empty line."""
    lines: list[Text] = []
    row: list[Text] = []
    for block in blocks:
        edge = max((line.cell_len for line in row), default=0) + 2 * GAP
        if not row or edge + max(line.cell_len for line in block) > width:
            lines, row = lines + row, [Text(), *block]
            continue
        pairs = zip_longest(row, [Text(), *block], fillvalue=Text())
        row = [
            Text.assemble(left, " " * (edge - left.cell_len), right) if right else left
            for left, right in pairs
        ]
    return lines + row


def _line(columns: Sequence[Column], cells: Sequence[str], style: str = "") -> Text:
    line = Text()
    for column, cell in zip(columns, cells, strict=True):
        padding = " " * (column.width - cell_len(cell))
        padded = padding + cell if column.kind == "number" else cell + padding
        line.append(padded + " " * GAP, style or column.style)
    line.rstrip()
    return line

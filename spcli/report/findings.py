"""The findings of `spidx check`, on one screen."""

import sys

import polars as pl
from rich.console import Console

from spcli.checks.findings import TITLES
from spcli.report.terminal import plain

_SCREEN = 80, 24  # columns and lines, where the output is no terminal
_COLOURS = {"error": "red", "warning": "yellow", "notice": "cyan"}


def show_findings(findings: pl.DataFrame, counts: dict[str, int], full: bool) -> None:
    console = Console(highlight=False, soft_wrap=True, file=sys.stdout)
    width, height = console.size if sys.stdout.isatty() else _SCREEN
    head = "Rows: " + ", ".join(f"{name} {rows:,}" for name, rows in counts.items())
    if counts:
        console.print(plain(head))
    groups = findings.partition_by("kind")
    lines = [_lines(rows if full else rows.head(height)) for rows in groups]
    spare = height - _height(head, width) - len(groups) - 2  # the tally, and the next prompt
    shown = list(map(len, lines)) if full else _shares_of_the_screen(lines, spare, width)
    for rows, texts, count in zip(groups, lines, shown, strict=True):
        level, kind = rows.row(0)[:2]
        ids = rows["id"].drop_nulls().n_unique()
        number = f"{len(rows):,}" + (f" in {ids:,} ids" if 1 < ids < len(rows) else "")
        console.print(
            plain(f"{level}: ", _COLOURS[level]) + plain(f"{TITLES[kind]} ({number})", "bold")
        )
        for text in texts[:count]:
            console.print(plain(text))
    rest = " --full or --format csv lists them all." if sum(shown) < len(findings) else ""
    console.print(plain(f"{tally(findings)}.{rest}"))


def tally(findings: pl.DataFrame) -> str:
    counts = {level: (findings["level"] == level).sum() for level in _COLOURS}
    return ", ".join(f"{n:,} {level}{'s' * (n != 1)}" for level, n in counts.items())


def _lines(rows: pl.DataFrame) -> list[str]:
    cells = rows.select("id", "date", "detail").iter_rows()
    return ["".join(f"  {cell}" for cell in row if cell is not None) for row in cells]


def _height(text: str, width: int) -> int:
    return -(-len(text) // width)


def _shares_of_the_screen(groups: list[list[str]], spare: int, width: int) -> list[int]:
    """One example of each kind, and the lines that are left to the worst kinds first."""
    shown = [1] * len(groups)
    spare -= sum(_height(lines[0], width) for lines in groups)
    for turn in range(1, max(map(len, groups), default=0)):
        for at, lines in enumerate(groups):
            if shown[at] == turn < len(lines) and _height(lines[turn], width) <= spare:
                shown[at] += 1
                spare -= _height(lines[turn], width)
    return shown

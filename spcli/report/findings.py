"""The findings of `spidx check`, on one screen."""

import sys

import polars as pl
from rich.console import Console

from spcli.checks.findings import TITLES
from spcli.report.terminal import plain

_SCREEN_LINES = 24
_COLOURS = {"error": "red", "warning": "yellow", "notice": "cyan"}


def show_findings(findings: pl.DataFrame, counts: dict[str, int], full: bool) -> None:
    console = Console(highlight=False, soft_wrap=True, file=sys.stdout)
    if counts:
        console.print(plain("Rows: " + ", ".join(f"{n} {rows:,}" for n, rows in counts.items())))
    groups = findings.partition_by("kind")
    shown = [len(rows) for rows in groups] if full else _shares_of_the_screen(groups)
    for rows, count in zip(groups, shown, strict=True):
        level, kind = rows.row(0)[:2]
        ids = rows["id"].drop_nulls().n_unique()
        number = f"{len(rows):,}" + (f" in {ids:,} ids" if 1 < ids < len(rows) else "")
        console.print(
            plain(f"{level}: ", _COLOURS[level]) + plain(f"{TITLES[kind]} ({number})", "bold")
        )
        for cells in rows.head(count).select("id", "date", "detail").iter_rows():
            console.print(plain("  " + "  ".join(str(cell) for cell in cells if cell is not None)))
    rest = " --full or --format csv lists them all." if sum(shown) < len(findings) else ""
    console.print(plain(f"{tally(findings)}.{rest}"))


def tally(findings: pl.DataFrame) -> str:
    counts = {level: (findings["level"] == level).sum() for level in _COLOURS}
    return ", ".join(f"{n:,} {level}{'s' * (n != 1)}" for level, n in counts.items())


def _shares_of_the_screen(groups: list[pl.DataFrame]) -> list[int]:
    """One example of each kind, and the lines that are left to the worst kinds first."""
    shown, spare = [1] * len(groups), _SCREEN_LINES - 3 - 2 * len(groups)
    for turn in range(1, _SCREEN_LINES):
        for at, rows in enumerate(groups):
            if spare > 0 and len(rows) > turn:
                shown[at] += 1
                spare -= 1
    return shown

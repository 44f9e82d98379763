"""The cells of explain, compare and the report as text, by the name of their column."""

import re
from typing import Any

import polars as pl

from spcli.numbers import money, percent

_BASIS_POINTS = re.compile(r"^from_|^contribution$|difference$")
_PERCENT = re.compile(r"weight$|^cap$|return$|volatility$|drawdown$|^turnover$|^target$")
_SHARES = re.compile(r"^(capacity|coverage|foreign_room|missing_prices|zero_returns)$")
_OF_A_STEP = ("value", "threshold", "margin")


def spelled(table: pl.DataFrame) -> list[list[str]]:
    return [[cell(name, row) for name in row] for row in table.iter_rows(named=True)]


def cell(column: str, row: dict[str, Any]) -> str:
    value = row[column]
    if value is None:
        return ""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if not isinstance(value, float):
        return f"{value:,}" if isinstance(value, int) and column != "year" else str(value)
    if column in _OF_A_STEP and "rule" in row:
        share = row["stage"].endswith(("weight", "since")) or _SHARES.match(row["rule"])
        sign = "+" if column == "margin" and value > 0 else ""
        return sign + (
            f"{value:.3%}" if share else money(value, 2) if abs(value) >= 1e4 else f"{value:.5g}"
        )
    if column == "value" and "term" in row:
        return f"{value:.2%}" if re.search("weight|volatility", row["term"]) else f"{value:,.4f}"
    if _BASIS_POINTS.search(column):
        return f"{value * 1e4:+,.2f} bp" if round(value * 1e4, 2) else "0.00 bp"
    if column == "tracking_error":
        return percent(float(f"{value:.3g}"))
    return f"{value:.2%}" if _PERCENT.search(column) else number(value)


def number(value: float) -> str:
    return f"{value:,.2f}" if abs(value) >= 1e4 else f"{value:,.7g}"

"""One of the several series that an index has stored."""

from collections.abc import Mapping
from datetime import date
from typing import Any, NamedTuple

import polars as pl

from spcli.engine.results import row_on
from spcli.engine.runner import Runner
from spcli.engine.stocks.commands import StockRunner
from spcli.errors import UsageError
from spcli.levels.series import STANDARD


class Labels(NamedTuple):
    """Those of a series. None leaves one open."""

    currency: str | None = None
    return_type: str | None = None
    variant: str | None = None

    def __str__(self) -> str:
        return " ".join(label for label in self if label and label != STANDARD)

    @property
    def given(self) -> dict[str, str]:
        return {name: label for name, label in self._asdict().items() if label}

    def over(self, others: "Labels") -> "Labels":
        return Labels(*(own or other for own, other in zip(self, others, strict=True)))


ANY = Labels()
_USUAL: Mapping[str, str] = {"variant": STANDARD, "return_type": "TR"}


def all_series(levels: pl.DataFrame) -> dict[Labels, pl.DataFrame]:
    """In the order of the file, which has the index's own currency first."""
    parts = levels.partition_by(Labels._fields, as_dict=True, maintain_order=True)
    return {Labels(*labels): rows for labels, rows in parts.items()}


def fitting(known: Mapping[Labels, object], wanted: Labels) -> list[Labels]:
    """The usual one first: standard total return, in the index's own currency."""
    found = [labels for labels in known if wanted.over(labels) == labels]
    return sorted(found, key=lambda labels: [labels.given[k] != v for k, v in _USUAL.items()])


def one_series(levels: pl.DataFrame, wanted: Labels, whose: str) -> tuple[Labels, pl.DataFrame]:
    known = all_series(levels)
    if not (found := fitting(known, wanted)):
        names = ", ".join(map(str, known))
        raise UsageError(f"{whose} has no {wanted or STANDARD} series. It has {names}.")
    return found[0], known[found[0]]


def row_of_day(days: pl.Series, day: date | None, index: Runner[Any]) -> int:
    """Up to the next calculation day, the last stored close still stands."""
    due = day
    if day and isinstance(index, StockRunner):
        due = index.calendar.calculation.previous_or_same(day)
    row = row_on(days, due, index.id)
    if day and days[row] != day:
        index.notices.note(f"There is no level on {day}: this is {days[row]}")
    return row


def described_move(step: pl.DataFrame) -> str:
    (before, old), (day, new) = step.select("date", "level").rows()
    return f"{new / old - 1:+.4%} on {day}, from {old:,.4f} on {before} to {new:,.4f}"

"""One of the several series that an index has stored."""

from collections.abc import Mapping
from datetime import date
from typing import Any, NamedTuple

import polars as pl

from spcli.engine.archive import LEVELS
from spcli.engine.runner import Runner
from spcli.errors import DataError, UsageError
from spcli.levels.series import STANDARD
from spcli.store.folder import Stored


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


def require_results(stored: Stored) -> Stored:
    if not stored.manifest:
        raise UsageError(f"{stored.path} holds no results. Run 'spidx backtest' first.")
    return stored


def stored_levels(stored: Stored) -> pl.DataFrame:
    if LEVELS not in stored:
        raise UsageError(f"{stored.path} holds no history. Run 'spidx backtest' first.")
    return stored.table(LEVELS)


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


def row_on(days: pl.Series, day: date | None, whose: str) -> int:
    """That of the latest stored day on or before this one."""
    if day is None:
        return len(days) - 1
    if not days[0] <= day <= days[-1]:
        way_out = "'spidx level' extends it." if day > days[-1] else "Choose a later date."
        raise DataError(
            f"{day} is outside the stored history of {whose}, from {days[0]} to {days[-1]}. "
            + way_out
        )
    return int(days.search_sorted(day, side="right")) - 1


def row_of_day(days: pl.Series, day: date | None, index: Runner[Any]) -> int:
    row = row_on(days, day, index.id)
    if day and days[row] != day:
        index.notices.note(f"There is no level on {day}: this is {days[row]}")
    return row


def described_move(step: pl.DataFrame) -> str:
    (before, old), (day, new) = step.select("date", "level").rows()
    return f"{new / old - 1:+.4%} on {day}, from {old:,.4f} on {before} to {new:,.4f}"

"""An answer: one table for programs, and sections for people."""

from dataclasses import dataclass

import polars as pl

from spcli.engine.runner import Outcome
from spcli.errors import UsageError


@dataclass(frozen=True)
class Section:
    title: str
    table: pl.DataFrame | None = None
    remark: str = ""


@dataclass(frozen=True)
class Account(Outcome):
    sections: tuple[Section, ...] = ()
    breaches: tuple[str, ...] = ()  # of a tolerance


def excerpt(title: str, table: pl.DataFrame, most: int, by: str) -> Section:
    """The first rows, and how to see the rest."""
    rest = f"and {len(table) - most:,} more: --by {by} lists them all" if len(table) > most else ""
    return Section(title, table.head(most), rest)


def chosen(tables: dict[str, pl.DataFrame], by: str | None, subject: str) -> pl.DataFrame:
    """The table that `--by` names, or the first."""
    if by and by not in tables:
        raise UsageError(f"{subject} has no table by {by}. Give --by {' or '.join(tables)}.")
    return tables[by] if by else next(iter(tables.values()))

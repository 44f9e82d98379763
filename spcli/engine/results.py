"""What a command that only reads needs of an index's folder: results, levels, a day."""

from datetime import date

import polars as pl

from spcli.engine.files import LEVELS
from spcli.errors import DataError, UsageError
from spcli.store.folder import Stored


def require_results(stored: Stored) -> Stored:
    if not stored.manifest:
        raise UsageError(f"{stored.path} holds no results. Run 'spidx backtest' first.")
    return stored


def no_history(stored: Stored) -> UsageError:
    return UsageError(f"{stored.path} holds no history. Run 'spidx backtest' first.")


def stored_levels(stored: Stored) -> pl.DataFrame:
    if LEVELS not in stored:
        raise no_history(stored)
    return stored.table(LEVELS)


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

"""The series that an index publishes, from its standard ones."""

from typing import Any

import polars as pl

from spcli.engine.chronicle import Chronicler
from spcli.engine.closures import without_level
from spcli.engine.history import History
from spcli.notices import Notices


def with_derived(
    index: Chronicler[Any], history: History, levels: pl.DataFrame, notices: Notices
) -> pl.DataFrame:
    days = history.ledger.valuations["date"]
    if (skipped := without_level(index, history, days.to_numpy())).any():
        levels = levels.filter(~pl.col("date").is_in(days.filter(skipped).to_list()))
    return levels

"""Levels that have been published, against those that a run would put in their place."""

import polars as pl

from spcli.engine.summary import SERIES
from spcli.errors import UsageError
from spcli.notices import Notices

_ROW = ["date", *SERIES]
LAST_BITS = 1e-11  # what another processor or library version may change


def moved(published: pl.DataFrame, levels: pl.DataFrame) -> pl.DataFrame:
    """The rows that are new, different or gone, with `previous_level` and the relative `change`."""
    previous = published.select(*_ROW, previous_level="level")
    both = levels.join(previous, on=_ROW, how="full", coalesce=True, maintain_order="left_right")
    old, new = pl.col("previous_level"), pl.col("level")
    differs = ((new - old).abs() > LAST_BITS * old).fill_null(True)
    change = pl.when(old > 0).then(new / old - 1)
    return both.filter(differs).with_columns(change=change).sort("date", maintain_order=True)


def altered(published: pl.DataFrame, levels: pl.DataFrame) -> pl.DataFrame:
    """Those of `moved` that had been published."""
    if levels.head(len(published)).equals(published):
        return published.clear()
    return moved(published, levels).drop_nulls("previous_level")


def unforced(*conflicts: str) -> UsageError:
    way_out = "--force replaces it and keeps the old files under superseded/"
    return UsageError(*(f"{conflict}. {way_out}." for conflict in conflicts))


def note_moves(moves: pl.DataFrame, notices: Notices) -> None:
    if not len(moves := moves.drop_nulls("previous_level")):
        notices.note("No published level has moved")
        return
    worst = moves.row(moves["change"].abs().arg_max() or 0, named=True)
    most = ""
    if worst["change"] is not None:
        series = f"{worst['currency']} {worst['return_type']}"
        most = f", by at most {worst['change']:+.4%} ({series} on {worst['date']})"
    notices.note(
        f"{len(moves):,} published levels have moved from {moves['date'][0]} on{most}. "
        "The old files are under superseded/."
    )

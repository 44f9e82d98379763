"""A list of holdings, as changes to the spells of a universe."""

from datetime import date

import polars as pl

from spcli.importing.request import Snapshot
from spcli.importing.stored import StoredTable
from spcli.notices import Notices

ALWAYS = date(1900, 1, 1)


def apply_snapshot(table: StoredTable, snapshot: Snapshot, notices: Notices) -> None:
    """From its day the universe is the list: newcomers are added, and the others removed."""
    day, name = snapshot.day or ALWAYS, snapshot.universe
    added, removed, own = pl.col("added"), pl.col("removed"), pl.col("universe") == name
    inside = own & (added <= day) & (removed.is_null() | (removed > day))
    if snapshot.day is None:
        notices.warn(
            f"{snapshot.place} has no date, so its securities are members of {name} throughout: "
            "a backtest will have hindsight. --date gives the day."
        )
    if set(table.rows.filter(inside)["security_id"]) == snapshot.ids:
        return
    if len(table.rows.filter(own & ((added >= day) | (removed >= day)))):
        since = f"on or after {day}" if snapshot.day else "already"
        table.conflicts.append(
            f"{snapshot.place}: {name} has other members {since}. Import lists in order of date, "
            "each with its --date; to replace this one drops the later changes."
        )
        table.remove(own & (added >= day))
        table.assign(own & (removed >= day), "removed", None)
    listed = pl.col("security_id").is_in(sorted(snapshot.ids))
    table.assign(inside & ~listed, "removed", day)
    joiners = sorted(snapshot.ids - set(table.rows.filter(inside)["security_id"]))
    rows = pl.DataFrame({"security_id": pl.Series(joiners, dtype=pl.String)})
    table.append(rows.with_columns(universe=pl.lit(name), added=pl.lit(day)))


def first_spells(table: StoredTable, spells: pl.DataFrame) -> None:
    """Securities join at their first close, unless the universe has known them before."""
    key = ["universe", "security_id"]
    firsts = spells.group_by(key).agg(pl.col("added").min()).sort(key)
    table.append(firsts.join(table.rows, on=key, how="anti", maintain_order="left"))

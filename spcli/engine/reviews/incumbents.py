"""Who a selection's buffers favour: the user's list, the history, or the stored review before."""

from datetime import date

import numpy as np
import polars as pl

from spcli.arrays import Codes
from spcli.config.screens import Screens
from spcli.errors import DataError
from spcli.market.schema import Column, Table
from spcli.market.securities import Securities
from spcli.notices import Notices, some_of
from spcli.selection.peers import TOP_CAPACITY, TOP_LIQUIDITY
from spcli.selection.pool import Incumbents

# A list of stocks, or what `select` or `rebalance` printed.
STOCK_LIST = Table(
    "constituents",
    ("security_id",),
    (
        Column("security_id"),
        Column("change", optional=True),
        *(
            Column(name, "flag", optional=True)
            for name in ("selected", TOP_CAPACITY, TOP_LIQUIDITY)
        ),
    ),
)
NOBODY = Incumbents(np.array([], dtype=np.intp))


def listed_ids(table: pl.DataFrame, place: str) -> pl.Series:
    """Those of a `STOCK_LIST` that are in."""
    ids, selected = table["security_id"], table["selected"]
    if 0 < selected.null_count() < len(table):
        blank = some_of(ids.filter(selected.is_null()))
        raise DataError(f"{place}: 'selected' is empty for {blank}. Give true or false.")
    if ids.null_count():
        raise DataError(f"{place}: security_id is empty in {ids.null_count()} rows")
    return ids.filter(selected.fill_null(True) & table["change"].ne_missing("drop")).unique().sort()


def marks_needed(screens: Screens) -> list[str]:
    buffered = {TOP_CAPACITY: screens.capacity, TOP_LIQUIDITY: screens.most_liquid}
    return [name for name, rule in buffered.items() if rule and rule.buffer]


def with_marks(held: Codes, selection: pl.DataFrame | None, securities: Securities) -> Incumbents:
    if selection is None:
        return Incumbents(held)
    names = [name for name in (TOP_CAPACITY, TOP_LIQUIDITY) if name in selection.columns]
    ids = selection["security_id"]
    return Incumbents(held, {name: securities.codes(ids.filter(selection[name])) for name in names})


def given_incumbents(
    table: pl.DataFrame, place: str, screens: Screens, securities: Securities, notices: Notices
) -> Incumbents:
    needed = marks_needed(screens)
    if missing := [name for name in needed if table[name].null_count() == len(table)]:
        raise DataError(
            f"{place} has no column '{missing[0]}'. This index's buffers look at the previous "
            "observation, so --current must be its previous 'spidx select' output."
        )
    ids = listed_ids(table, place)
    codes = securities.codes(ids)
    if (codes < 0).any():
        notices.warn(f"--current: {some_of(ids.filter(codes < 0))} not in the securities table")
    return with_marks(codes[codes >= 0], table, securities)


def launch_notice(effective: date) -> str:
    return (
        f"No earlier constituents are stored or given with --current: the rebalance of {effective} "
        "is a launch, without buffers"
    )

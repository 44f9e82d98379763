"""What happened to an index, day by day: divisor changes, its stocks' actions, doubtful data."""

from datetime import date
from typing import Any

import numpy as np
import polars as pl

from spcli.engine.files import EVENTS, WARNINGS
from spcli.engine.runner import Runner
from spcli.engine.stocks.commands import StockRunner
from spcli.notices import some_of
from spcli.store.folder import Stored

CAUSES = {
    "delisting": "delisted",
    "merger": "acquired",
    "committee_removal": "removed by the committee",
    "left_universe": "removed, having left the universe",
    "spin_off": "removed after its first close as a spin-off",
    "special_dividend": "a special dividend lowers its price",
    "rights": "a rights issue adds to its shares",
    "parent_change": "follows a change in the parent index",
}
_SCHEMA = {"date": pl.Date(), "cause": pl.String(), "security_id": pl.String()}
_NUMBERS = dict.fromkeys(("divisor_before", "divisor_after", "turnover"), pl.Float64())


def divisor_changes(stored: Stored) -> pl.DataFrame:
    """Dated on the first day in force. Empty for an index without a divisor."""
    schema = _SCHEMA | _NUMBERS
    return stored.table(EVENTS).select(*schema) if EVENTS in stored else pl.DataFrame(schema=schema)


def events_by_day(index: Runner[Any], days: pl.Series) -> pl.Series:
    """For each of the days but the first, all since the one before, in a line."""
    parts = [divisor_changes(index.stored).select(*_SCHEMA)]
    if isinstance(index, StockRunner) and index.history:
        parts += [_held(index, rows) for rows in _of_the_market(index, days[0], days[-1])]
    events = pl.concat(parts).filter(pl.col("date").is_between(days[0], days[-1], closed="right"))
    events = events.with_columns(row=days.search_sorted(events["date"]) - 1)
    causes = events.group_by("row", "cause", maintain_order=True).agg(
        pl.col("security_id").drop_nulls().unique().sort()
    )
    lines: list[list[str]] = [[] for _ in days[1:]]
    for row, cause, ids in causes.iter_rows():
        lines[row].append(cause.replace("_", " ") + (f" ({some_of(ids, 4)})" if ids else ""))
    return pl.Series("events", ["; ".join(line) or None for line in lines], pl.String)


def _of_the_market(index: StockRunner[Any], after: date, through: date) -> list[pl.DataFrame]:
    """The most telling first."""
    securities, actions = index.market.securities, index.market.actions
    rows = [(a.ex_date, a.type, securities.id(a.code)) for a in actions.between(after, through)]
    paid = actions.dividends.between(after, through, np.arange(len(securities)))
    dividends = pl.DataFrame({"date": paid.ex_dates, "id": securities.ids.gather(paid.codes)})
    tables = [pl.DataFrame(rows, _SCHEMA, orient="row")]
    if WARNINGS in index.stored:
        doubts = index.stored.table(WARNINGS)
        tables.append(doubts.select("date", pl.col("kind").alias("cause"), "security_id"))
    return [*tables, dividends.select("date", cause=pl.lit("dividend"), security_id="id")]


def _held(index: StockRunner[Any], rows: pl.DataFrame) -> pl.DataFrame:
    """Those of stocks held that day. An action that took one out is among the divisor changes."""
    codes = index.market.securities.codes(rows["security_id"])
    positions = index.stored_history().ledger.positions
    return rows.filter(positions.holds(codes, rows["date"].to_numpy()))

"""The events that are coming to an index's stocks, as far as they are known on a day."""

from datetime import date
from typing import Any

import numpy as np
import polars as pl

from spcli.engine.stocks.chronicle import Chronicler
from spcli.engine.stocks.history import History
from spcli.sets import union

_SCHEMA = {
    "index": pl.String,
    "date": pl.Date,
    "event": pl.String,
    "security_id": pl.String,
    "amount": pl.Float64,
    "currency": pl.String,
    "ratio": pl.Float64,
    "other_id": pl.String,
    "announced": pl.Date,
}


def upcoming_table(index: Chronicler[Any], history: History, day: date) -> pl.DataFrame:
    """Of the stocks held, and of those in a pro-forma. `date` is the ex-date or effective date."""
    market, close = index.market, history.day
    next_open = index.calendar.calculation.next(close)
    pending = [plan for effective, plan in history.plans.items() if effective >= close]
    held = [history.ledger.book.holdings.codes, *(plan.constituents for plan in pending)]
    codes = union(*held)
    ids = {market.securities.id(code) for code in codes.tolist()}
    rows: list[dict[str, Any]] = [
        {"date": plan.review.effective, "event": plan.review.kind, "announced": plan.review.price}
        for plan in pending
    ]
    actions = market.folder.read_optional("actions").filter(
        pl.col("ex_date") > close,
        (pl.col("announced") <= day).fill_null(pl.col("ex_date") <= next_open),
    )
    for row in actions.iter_rows(named=True):
        if row["security_id"] in ids:
            rows.append(row | {"date": row["ex_date"], "event": row["type"]})
    for removal in index.removals(close, next_open):
        row = {"date": removal.ex_date, "event": removal.type, "amount": removal.amount}
        if removal.code in codes:
            rows.append(row | {"security_id": market.securities.id(removal.code)})
    ending = {row["security_id"] for row in rows if row["event"] in ("merger", "delisting")}
    spells, staying = index.spells, ids - ending
    announced = (spells.announced <= np.datetime64(day)) & (spells.announced > spells.added)
    known = announced | (spells.removed <= np.datetime64(next_open))
    known &= (spells.removed > np.datetime64(close)) & (spells.removed < np.datetime64(date.max))
    for i in np.flatnonzero(known):
        name, removed = market.securities.id(spells.codes[i]), spells.removed[i].item()
        if name in staying and spells.codes[i] in index.universe.leavers(close, removed):
            when = spells.announced[i].item() if announced[i] else None
            row = {"date": removed, "event": "leaves_universe", "announced": when}
            rows.append(row | {"security_id": name})
    table = pl.DataFrame([row | {"index": index.id} for row in rows], schema=_SCHEMA)
    return table.unique().sort(list(_SCHEMA)) if rows else table

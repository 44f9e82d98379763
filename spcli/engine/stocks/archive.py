"""The files of an index that holds stocks: read back, and laid out for writing."""

from dataclasses import replace
from datetime import date
from functools import cached_property
from typing import Any

import numpy as np
import polars as pl

from spcli.arrays import Codes
from spcli.calendar.schedule import Review
from spcli.engine.files import (
    EVENTS,
    POSITIONS,
    STATE,
    TARGETS,
    VALUATIONS,
    selection_file,
)
from spcli.engine.reviews.plan import Plan
from spcli.errors import DataError
from spcli.levels.book import Book, Holdings, SpinOff
from spcli.levels.ledger import Ledger
from spcli.levels.opening import DivisorChange
from spcli.levels.positions import Positions
from spcli.levels.transit import book_on
from spcli.levels.upkeep import Setting
from spcli.market.securities import Securities
from spcli.notices import some_of
from spcli.store.folder import Stored


class Archive:
    def __init__(self, stored: Stored, securities: Securities, before: date | None = None) -> None:
        """With `before`, as if nothing had been stored from that day on."""
        self.stored, self._securities, self._before = stored, securities, before
        entries = stored.manifest.get("reviews", [])
        dated = ((date.fromisoformat(entry["effective_date"]), entry) for entry in entries)
        self.entries = {day: entry for day, entry in dated if day < (before or date.max)}

    @property
    def has_history(self) -> bool:
        return STATE in self.stored and self.first_day < (self._before or date.max)

    @property
    def first_day(self) -> date:
        return date.fromisoformat(self.stored.manifest["history"]["first_date"])

    @cached_property
    def last_day(self) -> date:
        last = date.fromisoformat(self.stored.manifest["history"]["last_date"])
        return self.table(VALUATIONS)["date"][-1] if self._before else last

    def table(self, name: str) -> pl.DataFrame:
        """One of those with a `date`."""
        table = self.stored.table(name)
        return table.filter(pl.col("date") < self._before) if self._before else table

    @cached_property
    def targets(self) -> pl.DataFrame:
        return self.stored.table(TARGETS)

    def plan(self, effective: date) -> Plan | None:
        if effective not in self.entries:
            return None
        rows = self.targets.filter(self.targets["effective_date"] == effective)
        return Plan.read(self.entries[effective], rows, self.codes(rows["security_id"], TARGETS))

    def plan_of(self, review: Review) -> Plan | None:
        plan = self.plan(review.effective)
        return plan if plan and plan.review == review else None

    def selection(self, effective: date) -> pl.DataFrame | None:
        name = selection_file(effective)
        return self.stored.table(name) if name in self.stored else None

    def rebalance_dates(self) -> list[date]:
        return [day for day, entry in self.entries.items() if entry["kind"] == "rebalance"]

    def ledger(self, setting: Setting) -> Ledger:
        log, events = self.table(POSITIONS), self.table(EVENTS)
        changed = Holdings(
            self.codes(log["security_id"], POSITIONS),
            log["index_shares"].to_numpy(),
            log["capping_factor"].to_numpy(),
        )
        positions = Positions(log["date"].to_numpy(), changed)
        code = self._securities.code_of(pl.col("security_id"))
        values = ("market_value_before", "market_value_after", "turnover")
        rows = events.select("date", "cause", code, *values)
        changes = [DivisorChange(*row) for row in rows.iter_rows()]
        valuations = self.table(VALUATIONS)
        state, last = self.stored.document(STATE), valuations.row(-1, named=True)
        if state["date"] == last["date"].isoformat():
            book = self._book(positions, state, last["date"])
        else:
            book = book_on(last["date"], positions, setting)
        book = replace(book, divisor=last["divisor"], level=last["level"])
        return Ledger(setting, book, positions, valuations, changes)

    def codes(self, ids: pl.Series, name: str) -> Codes:
        codes = self._securities.codes(ids)
        if (codes < 0).any():
            unknown = some_of(ids.filter(codes < 0).unique().sort())
            raise DataError(
                f"{self.stored.path / name} holds {unknown}, which the securities table lacks. "
                "Keep past securities in the table, or check --data."
            )
        return codes

    def _book(self, positions: Positions, state: dict[str, Any], day: date) -> Book:
        holdings = positions.on(day)
        quotes = [state["quotes"][self._securities.id(code)] for code in holdings.codes]
        closes, rates = np.array(quotes, dtype=np.float64).reshape(-1, 2).T.copy()

        def code(security_id: str) -> int:
            return int(self.codes(pl.Series([security_id]), STATE)[0])

        spin_offs = {
            code(child): SpinOff(code(terms["parent"]), date.fromisoformat(terms["ex_date"]))
            for child, terms in state["spin_offs"].items()
        }
        final = {code(name): price for name, price in state["final_prices"].items()}
        return Book(day, holdings, closes, rates, np.nan, np.nan, spin_offs, final)


def state_of(book: Book, securities: Securities) -> dict[str, Any]:
    """What the next night needs beyond the tables: the prices at which the index last closed."""
    name = securities.id
    quotes = zip(book.holdings.codes, book.closes.tolist(), book.rates.tolist(), strict=True)
    return {
        "date": book.day,
        "quotes": {name(code): [close, rate] for code, close, rate in quotes},
        "spin_offs": {
            name(child): {"parent": name(terms.parent), "ex_date": terms.ex_date}
            for child, terms in book.spin_offs.items()
        },
        "final_prices": {name(code): float(price) for code, price in book.final_prices.items()},
    }

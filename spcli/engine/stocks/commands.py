"""The commands, for an index that holds stocks."""

from abc import abstractmethod
from collections.abc import Collection
from datetime import date
from typing import Any, TypeVar

import polars as pl

from spcli.calendar.schedule import Review
from spcli.config.index import StockIndex
from spcli.days import DAY
from spcli.engine.files import POSITIONS
from spcli.engine.results import no_history, row_on
from spcli.engine.reviews.plan import Plan, binding_column
from spcli.engine.runner import SCHEDULE, Outcome
from spcli.engine.stocks.arrival import first_late, refusal
from spcli.engine.stocks.chronicle import Chronicler
from spcli.engine.stocks.findings import merged, warn_briefly
from spcli.engine.stocks.history import History
from spcli.engine.stocks.holdings import holdings_table
from spcli.engine.stocks.publication import Publication
from spcli.engine.stocks.sources import Sources, sources
from spcli.engine.summary import summary
from spcli.errors import DataError
from spcli.sets import distinct
from spcli.weighting.weigh import Weights

Rules = TypeVar("Rules", bound=StockIndex)


class StockRunner(Chronicler[Rules]):
    reads_of_parents = POSITIONS

    @abstractmethod
    def selection_of(self, review: Review) -> tuple[pl.DataFrame, dict[str, int]]:
        """The table of `select`, and the funnel."""

    @abstractmethod
    def weights_of(self, review: Review, day: date, selection: pl.DataFrame | None) -> Weights: ...

    @abstractmethod
    def tables(self) -> set[str]:
        """Those that the rules need."""

    def lacking(self) -> list[str]:
        folder = self.market.folder
        tables = [f"table {name}" for name in sorted(self.tables()) if not folder.has(name)]
        absent = [f"universe {s.of}" for s in self.universe.absent(date.max) if not s.optional]
        inherited = [need for p in self.parents() for need in self.parent(p).lacking()]
        return list(dict.fromkeys([*tables, *absent, *inherited]))

    def schedule(self, first: date, last: date) -> Outcome:
        found = self.reviews(first, last)
        if found and (caveat := self.calendar.caveat(found[0].reference, found[-1].effective)):
            self.notices.note(caveat)
        rows = [
            (self.id, r.kind, r.reference, r.price if r.has_price_date else None, r.effective)
            for r in found
        ]
        return Outcome(pl.DataFrame(rows, schema=SCHEDULE, orient="row"))

    def select(self, day: date | None) -> Outcome:
        review = self.latest_rebalance(self.as_of(day), "reference")
        table, funnel = self.selection_of(review)
        self._finish_reading(review)
        return Outcome(table, self._heading(review), funnel)

    def weight(self, day: date | None, selection: pl.DataFrame | None = None) -> Outcome:
        day = self.as_of(day)
        review = self.latest_rebalance(day, "reference")
        weights = self.weights_of(review, day, selection)
        table = pl.DataFrame(
            {
                "security_id": self.market.securities.ids_of(weights.codes),
                "weight": weights.weights,
                "uncapped_weight": weights.uncapped,
                "binding": binding_column(weights.binding),
            }
        )
        self._finish_reading(review)
        return self._outcome(table, review, weights.details)

    def rebalance(self, day: date | None) -> Outcome:
        day = self.as_of(day)
        plan = self._latest_plan(day)
        proforma = Publication(self, day).review(plan)
        return self._outcome(proforma, plan.review, plan.details)

    def backtest(self, first: date | None, last: date | None) -> Outcome:
        last = self.as_of(last)
        if first and first > last:
            raise DataError(f"--from {first} is after the last day, {last}")
        self.history = history = self.launch(first, last)
        levels = Publication(self, last).history(self.extend(history, last))
        turnover = sum(change.turnover for change in history.ledger.changes)
        return Outcome(summary(levels, turnover), self.definition.rules.name)

    def level(self, day: date | None, first: date | None = None) -> Outcome:
        day = self.as_of(day)
        before = self.history.day if self.history else date.min
        return self._extended(self._begun(first, day), before, day)

    def night(self, day: date | None, closed: Collection[str] = ()) -> Outcome:
        self.market.lazy = True
        self.__dict__.pop("history", None)  # it may have been read before the lock, or restated
        last = self.data_span()[1]
        day = day or last
        before = self.history.day if self.history else date.min
        restated_whole = self.restating and not self.history
        first = self.archive.first_day if restated_whole else self._start_for_children()
        history = self._begun(first, self.as_of(min(day, last)))
        late = first_late(self, history, day, closed)
        through = min(day, last, *(each.due - DAY for each in late))
        if late and day > last:
            outside = f"{day} is outside the data, which ends on {last}, so nothing is stored"
            raise DataError(outside, *refusal(self, late).faults)
        if late and self.restating and str(through) < self.stored.manifest["history"]["last_date"]:
            raise refusal(self, late)
        outcome = self._extended(history, before, through)
        if late:
            raise DataError(*refusal(self, late).faults, f"The levels stop at {history.day}")
        if day not in self.calendar.calculation:
            self.notices.note(f"{day} is a holiday for this index, so it has no level")
        if history.day == before:
            self.notices.note(f"The history is up to date, through {before}")
        return outcome

    def inputs_read(self, through: date) -> Sources:
        return sources(self, through)

    def _start_for_children(self) -> date | None:
        """Their published days rest on its having no history, so it must not gain one for them."""
        children = [] if self.history else map(self.workspace.runner, self.serves)
        archives = [child.archive for child in children if isinstance(child, StockRunner)]
        return min((each.first_day for each in archives if each.has_history), default=None)

    def _begun(self, first: date | None, day: date) -> History:
        self.history = self.history or self.launch(first, day)
        return self.history

    def _extended(self, history: History, before: date, day: date) -> Outcome:
        day = max(day, before)
        levels = Publication(self, day).history(self.extend(history, day))
        return Outcome(levels.filter(pl.col("date") > before), self.definition.rules.name)

    def holdings(self, day: date | None, at_open: bool = False) -> Outcome:
        history = self.stored_history()
        closes = history.ledger.valuations["date"]
        day = closes[
            row_on(closes, day and self.calendar.calculation.previous_or_same(day), self.id)
        ]
        table = holdings_table(self, history, day, at_open)
        when = (
            f"{'open' if at_open else 'close'} of {table['date'][0]}" if len(table) else "no stocks"
        )
        return Outcome(table, f"{self.definition.rules.name}: {when}")

    def stored_history(self) -> History:
        if self.history is None:
            raise no_history(self.stored)
        return self.history

    def _latest_plan(self, day: date) -> Plan:
        """Reweightings act on a stored history. Without one, the latest rebalance counts."""
        for review in self.latest_reviews(day, "price"):
            history = self.history_before(review, review.price)
            if review.kind == "rebalance":
                return self.planned(review, history, alone=True)
            if history and (plan := self.plan(review, history)):
                self.notices.extend(plan.notices)
                return plan
        raise DataError(f"{self.id} has no rebalance in the year to {day}")

    def _finish_reading(self, review: Review) -> None:
        if caveat := self.calendar.caveat(review.reference, review.effective):
            self.notices.note(caveat)
        warn_briefly(merged(self.findings), self.notices)
        self.enforce_strictness()

    def _heading(self, review: Review) -> str:
        kind = review.kind.replace("_", " ").capitalize()
        price = f", priced {review.price}" if review.has_price_date else ""
        return (
            f"{self.definition.rules.name}\n{kind} on data of "
            f"{review.reference}{price}, effective after the close of {review.effective}"
        )

    def _outcome(self, table: pl.DataFrame, review: Review, details: dict[str, Any]) -> Outcome:
        securities, caps = self.market.securities, details.get("group_caps", {})
        codes, weights = securities.codes(table["security_id"]), table["weight"].to_numpy()
        rows = []
        for group in ("country", "listing_country", "sector"):
            if group != "listing_country":
                labels = securities.attribute(group, codes, review.reference)
            elif any(name.startswith(group) for name in caps):
                exchanges = securities.attribute("exchange", codes, review.reference)
                labels = self.market.geography.listing_countries(exchanges)
            else:
                continue
            for label in distinct(labels[weights > 0]).tolist():
                total = weights[labels == label].sum()
                rows.append((group, label or "unknown", total, caps.get(f"{group}:{label}")))
        schema = {"group": pl.String, "name": pl.String, "weight": pl.Float64, "cap": pl.Float64}
        groups = pl.DataFrame(rows, schema=schema, orient="row")
        return Outcome(table, self._heading(review), details.get("funnel", {}), groups)

"""An index that mirrors the holdings of others: a part of one, or several together."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from functools import cached_property, reduce
from typing import Any

import numpy as np
import polars as pl

from spcli.arrays import Codes
from spcli.calendar.business import IndexCalendar
from spcli.calendar.schedule import Review, reviews
from spcli.config.index import CompositeIndex
from spcli.config.schedule import CalendarRule
from spcli.config.universe import Source
from spcli.days import DAY
from spcli.engine.reviews.incumbents import listed_ids
from spcli.engine.reviews.plan import Plan
from spcli.engine.reviews.reweighting import as_weights
from spcli.engine.reviews.universe import NO_SPELLS, float_weighted_origin
from spcli.engine.stocks.commands import StockRunner
from spcli.engine.stocks.history import History
from spcli.errors import DataError, TooEarlyError, UsageError
from spcli.levels.book import NOTHING, Book, Holdings
from spcli.market.actions import Action
from spcli.market.view import MarketView
from spcli.notices import Notices, some_of
from spcli.sets import among, union, without
from spcli.weighting.weigh import Weights


class CompositeRunner(StockRunner[CompositeIndex]):
    """A part that comes from the membership table is held at its float shares."""

    @cached_property
    def lead(self) -> StockRunner[Any] | None:
        """The first parent, whose dates this index takes. None if membership rows stand in."""
        name = self.definition.rules.universe[0].of
        return self._stocks(name) if name in self.parents() else None

    @cached_property
    def calendar(self) -> IndexCalendar:
        calendars = [self.parent(name).calendar for name in self.parents()]
        listed = self.universe.spells(lambda _: True, lambda _: NO_SPELLS)
        if not calendars and not len(listed.codes):
            listed = self.universe.spells(lambda _: False, lambda _: NO_SPELLS)
        if spells := self.universe.exchange_spells(listed):
            calendars.append(IndexCalendar.of(CalendarRule(), self.workspace.exchanges, spells))
        return calendars[0].joined(calendars[1:])

    def reviews(self, first: date, last: date) -> list[Review]:
        if self.id in self.overrides.addressed:
            name = self.definition.rules.universe[0].of
            raise DataError(f"overrides: {self.id} follows {name}. Make the change there instead.")
        if self.lead:
            return self.lead.reviews(first, last)
        dated = float_weighted_origin(self.definition, self.workspace.catalog)
        return reviews(dated, self.calendar, first, last, {})

    def tables(self) -> set[str]:
        listed = set(self.universe.names) - set(self.parents())
        return {"securities", "prices", *(["shares"] if listed else [])}

    def use_current(self, current: pl.DataFrame, place: str) -> None:
        for name in self.parents():
            self.parent(name).use_current(current, place)

    def launch(self, first: date | None, last: date) -> History:
        """No earlier than its parents, whose holdings it needs."""
        parents = [self._stocks(source.of) for source, _ in self._parts(last, indices=True)]
        if not parents:
            return super().launch(first, last)
        for parent in parents:
            parent.history = parent.history or parent.launch(first, last)
        start = max(parent.stored_history().start for parent in parents)
        if first and self.latest_rebalance(start - DAY, "effective").effective >= first:
            self.notices.note(f"The history starts with that of its parent, on {start}")
        base = self.definition.rules.base
        return super().launch(max(start, first or base.first_date or base.date or start), last)

    def plan(self, review: Review, history: History | None, alone: bool = False) -> Plan | None:
        notices, parts, plans = Notices(), [], []
        for source, _ in self._parts(review.effective, indices=True):
            parent = self._stocks(source.of)
            plan = self._parent_plan(parent, review, alone)
            if plan is None and parent is self.lead:
                return None
            holdings = (
                plan.holdings if plan else parent.history_at(review.price).holdings(review.price)
            )
            parts.append(
                self._narrowed(source, holdings.where(holdings.shares > 0), review.reference)
            )
            plans += [(source, plan)] if plan else []
        parts += self._listed_parts(review, notices)
        wanted = reduce(Holdings.over, parts)
        weights = self._weights(wanted, review.price, [plan for _, plan in plans])
        if not len(wanted.codes):
            notices.note(f"It holds no stock from {review.effective}, so its level stands still")
        held = self._held(review, history, plans)
        return Plan.of(review, weights, wanted, held, self.setting, notices=tuple(notices))

    def selection_of(self, review: Review) -> tuple[pl.DataFrame, dict[str, int]]:
        securities, tables = self.market.securities, []
        for source, _ in self._parts(review.effective, indices=True):
            table, _ = self._stocks(source.of).selection_of(review)
            codes = securities.codes(table["security_id"])
            inside = pl.Series(self.universe.fits(source, codes, review.reference))
            outside = pl.lit(f"outside the part of {source.of} that this index follows")
            tables.append(
                table.with_columns(
                    selected=pl.col("selected") & inside,
                    rank=pl.when(inside).then("rank"),
                    reason=pl.when(inside).then("reason").otherwise(outside),
                )
            )
        for part in self._listed_parts(review, self.notices):
            listed = pl.DataFrame(securities.ids_of(part.codes))
            tables.append(
                listed.with_columns(selected=True, reason=pl.lit("a member of the universe"))
            )
        table = pl.concat(tables, how="diagonal").sort(
            "security_id", "selected", descending=[False, True], maintain_order=True
        )
        table = table.unique("security_id", keep="first", maintain_order=True)
        return table, {"universe": len(table), "selected": int(table["selected"].sum())}

    def weights_of(self, review: Review, day: date, selection: pl.DataFrame | None) -> Weights:
        if selection is not None:
            # Its weights are its parents', so only its own selection has any.
            own = self.selection_of(review)[0].filter("selected")["security_id"]
            if not listed_ids(selection, "--selection").equals(own):
                name = self.definition.rules.universe[0].of
                raise UsageError(f"{self.id} takes its weights from {name}: weight that instead")
        plan = self.planned(replace(review, price=min(day, review.price)), None, alone=True)
        held = plan.holdings.shares > 0
        binding = [text for text, is_held in zip(plan.binding, held, strict=True) if is_held]
        return Weights(plan.constituents, plan.weights[held], plan.uncapped[held], binding)

    # What the level calculation asks.

    def leavers(self, after: date, through: date) -> Codes:
        """Of the parents' universes: their own changes come through their holdings."""
        parts = [
            members.leavers(after, through) for _, members in self._parts(after, indices=False)
        ]
        parts += [self.parent(s.of).leavers(after, through) for s, _ in self._parts(after, True)]
        return union(*parts) if parts else NOTHING.codes

    def removals(self, after: date, through: date) -> list[Action]:
        return [a for name in self.parents() for a in self.parent(name).removals(after, through)]

    def keeps_spin_off(self, book: Book, code: int) -> bool:
        return True  # until the parents' holdings are mirrored

    def mirrored(self, book: Book, day: date) -> Holdings:
        parts = []
        for source, members in self.universe.sources(book.day):
            if source.of in self.parents():
                holdings = self._parent_holdings(self._stocks(source.of), book, day)
            else:
                codes = self.universe.narrowed(source, members.on(day), day)
                held = book.holdings.where(among(book.holdings.codes, codes))
                holdings = held.over(self._float_shares(without(codes, held.codes), book.day, day))
            parts.append(self._narrowed(source, holdings, day))
        return reduce(Holdings.over, parts)

    def _parent_holdings(self, parent: StockRunner[Any], book: Book, day: date) -> Holdings:
        if day > self.data_span()[1]:  # the next open, for which no close is known
            history = parent.history_at(book.day)
            return parent.next_open(history, history.ledger.book).book.holdings
        holdings = parent.history_at(day).holdings(day)
        if day in parent.calendar.calculation:
            return holdings
        # The parent rests today, and has not yet seen what this index has.
        return book.holdings.where(among(book.holdings.codes, holdings.codes))

    def _parent_plan(self, parent: StockRunner[Any], review: Review, alone: bool) -> Plan | None:
        if alone:
            return parent.plan(review, parent.history_before(review, review.price), alone)
        history = parent.history
        if history is None or review.effective < history.start:
            history = (
                parent.history_at(review.effective + DAY)
                if review.kind == "rebalance"
                else parent.history_at(review.price)
            )
        return parent.extend(history, review.price).plan_of(review)

    def _listed_parts(self, review: Review, notices: Notices) -> Iterator[Holdings]:
        day = review.reference
        for source, members in self._parts(review.effective, indices=False):
            view = MarketView(self.market, day)
            view.require_table("shares")
            view.require_history(day, "a review")
            codes = self.universe.narrowed(source, members.on(day), day)
            if not len(members.on(day)):
                raise TooEarlyError(f"The universe {source.of} is empty on {day}")
            part = self._float_shares(codes, day, day)
            if len(lacking := without(codes, part.codes)):
                names = some_of(self.market.securities.ids.gather(lacking))
                notices.note(
                    f"{names} of {source.of} are left out on {day}: no close or no float shares"
                )
            yield part

    def _float_shares(self, codes: Codes, priced_on: date, day: date) -> Holdings:
        """Of those that have a close and a share count."""
        shares = self.market.share_counts(codes, day).floating
        closes = self.market.prices.closes[self.market.prices.row(priced_on), codes]
        return Holdings(codes, shares, np.ones(len(codes))).where((shares > 0) & (closes > 0))

    def _weights(self, wanted: Holdings, day: date, plans: list[Plan]) -> Weights:
        rules = self.definition.rules
        weights = as_weights(
            wanted, MarketView(self.market, day, rules.fixing), rules.currencies[0]
        )
        binding = {
            code: text
            for plan in plans
            for code, text in zip(plan.holdings.codes.tolist(), plan.binding, strict=True)
        }
        return replace(weights, binding=[binding.get(code, "") for code in wanted.codes.tolist()])

    def _held(
        self, review: Review, history: History | None, plans: list[tuple[Source, Plan]]
    ) -> Codes:
        if history:
            return history.holdings(review.price).codes
        parts = [
            self.universe.narrowed(source, plan.holdings.codes[plan.was_held], review.reference)
            for source, plan in plans
        ]
        return union(*parts)

    def _narrowed(self, source: Source, holdings: Holdings, day: date) -> Holdings:
        return holdings.where(self.universe.fits(source, holdings.codes, day))

    def _parts(self, day: date, indices: bool) -> list[tuple[Source, Any]]:
        return [p for p in self.universe.sources(day) if (p[0].of in self.parents()) == indices]

    def _stocks(self, index_id: str) -> StockRunner[Any]:
        parent = self.parent(index_id)
        assert isinstance(parent, StockRunner)
        return parent

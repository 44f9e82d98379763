"""An index that selects and weights its own constituents."""

from collections.abc import Callable
from datetime import date
from functools import cached_property
from typing import Any

import numpy as np
import polars as pl

from spcli.calendar.business import IndexCalendar
from spcli.calendar.schedule import Review, reviews
from spcli.config.index import EquityIndex
from spcli.config.selection import Tiers
from spcli.config.universe import Source
from spcli.days import DAY
from spcli.engine.reviews import incumbents as remembering
from spcli.engine.reviews.plan import Plan
from spcli.engine.stocks.chronicle import Chronicler
from spcli.engine.stocks.commands import StockRunner
from spcli.engine.stocks.history import History
from spcli.engine.stocks.planner import Planner
from spcli.errors import DataError
from spcli.levels.book import Book
from spcli.market.membership import Membership
from spcli.market.view import MarketView
from spcli.measures.size import market_caps
from spcli.notices import Notices, some_of
from spcli.selection.pool import Incumbents
from spcli.selection.select import given
from spcli.selection.tiers import size_bar
from spcli.weighting.weigh import Weights


class EquityRunner(StockRunner[EquityIndex]):
    _current: tuple[pl.DataFrame, str] | None = None

    @cached_property
    def calendar(self) -> IndexCalendar:
        rule, exchanges = self.definition.rules.calendar, self.workspace.exchanges
        if rule.exchanges:
            return IndexCalendar.of(rule, exchanges, {})
        spells = _spells(self, lambda source: not source.whole_calendar)
        if not len(spells.codes):  # the first review will say that the universe is empty
            spells = _spells(self, lambda _: False, inherited=lambda _: False)
        return IndexCalendar.of(rule, exchanges, self.universe.exchange_spells(spells))

    def reviews(self, first: date, last: date) -> list[Review]:
        return reviews(self.definition, self.calendar, first, last, self.overrides.moves)

    def tables(self) -> set[str]:
        rules = self.definition.rules
        screens, select, weight = rules.screens, rules.select, rules.weight
        by_size = (screens.size, screens.capacity, select.coverage, select.tiers)
        sized = any([*by_size, weight.market_multiple, weight.cap_at_least_universe_weight])
        needs = {
            "shares": sized or "fmc" in f"{select.measure} {weight.by}",
            "fundamentals": rules.score and set(rules.score.ratios) - {"momentum"},
        }
        return {"securities", "prices", *(name for name, needed in needs.items() if needed)}

    def use_current(self, current: pl.DataFrame, place: str) -> None:
        self._current = current, place

    def plan(self, review: Review, history: History | None, alone: bool = False) -> Plan | None:
        planner = Planner(self, review, Notices())
        if review.kind != "rebalance":
            assert history
            update = planner.reweighting if review.kind == "reweighting" else planner.share_update
            return update(history)
        incumbents = self._incumbents(review, history, alone, planner.notices)
        from_history = history and not (alone and self._current)
        held = (
            history.holdings(review.price).codes
            if history and from_history
            else incumbents.constituents
        )
        return planner.rebalance(incumbents, held)

    def require_ripe(self, review: Review) -> None:
        Planner(self, review, Notices(), ripe=0.75).screened()

    def selection_of(self, review: Review) -> tuple[pl.DataFrame, dict[str, int]]:
        selection = Planner(self, review, self.notices).select(self.incumbents_alone(review))
        return selection.table(), selection.funnel

    def weights_of(self, review: Review, day: date, selection: pl.DataFrame | None) -> Weights:
        planner, incumbents = Planner(self, review, self.notices), self.incumbents_alone(review)
        if selection is None:
            return planner.weigh(planner.select(incumbents), day)
        ids = remembering.listed_ids(selection, "--selection")
        codes = self.market.securities.codes(ids)
        if (codes < 0).any() or not len(codes):
            cause = f"{some_of(ids.filter(codes < 0))} not in the securities table"
            raise DataError(f"--selection: {cause if len(codes) else 'no stock is selected'}")
        pool = planner.select(incumbents, also=codes).pool
        return planner.weigh(given(pool, codes, "in the given selection"), day)

    def incumbents_alone(self, review: Review) -> Incumbents:
        history = self.history_before(review, review.reference)
        return self._incumbents(review, history, True, self.notices)

    def keeps_spin_off(self, book: Book, code: int) -> bool:
        """By the size rule or, without one, if the universe takes it in."""
        rules, codes = self.definition.on(book.day), np.array([code])
        view = MarketView(self.market, book.day, rules.fixing)
        if tiers := rules.select.tiers:
            currency, bar = tiers.currency, self._tier_bar(book, code, tiers)
        elif size := rules.screens.size:
            currency, bar = size.currency, size.min
        else:
            return code in self.universe.members(self.calendar.calculation.next(book.day), book.day)
        return bool(market_caps(view, codes, currency, np.array([True]))[1][0] >= bar)

    def _tier_bar(self, book: Book, code: int, tiers: Tiers) -> float:
        """That of the parent's country, on the reference date of the last rebalance."""
        review = self.latest_rebalance(book.day, "effective")
        pool = Planner(self, review, Notices()).market(self.definition.on(book.day))
        parent = np.array([book.spin_offs[code].parent])
        country = self.market.securities.attribute("country", parent, book.day)[0]
        return size_bar(pool, tiers, str(country))

    def _incumbents(
        self, review: Review, history: History | None, alone: bool, notices: Notices
    ) -> Incumbents:
        securities = self.market.securities
        if self._current and (alone or not history):
            screens = self.definition.on(review.effective).screens
            return remembering.given_incumbents(*self._current, screens, securities, notices)
        if history:
            held = history.holdings(review.reference).codes
            marked = remembering.marks_needed(self.definition.on(review.effective).screens)
            selection = history.last_selection(review.effective) if marked else None
            return remembering.with_marks(held, selection, securities)
        earlier = (
            [day for day in self.archive.rebalance_dates() if day < review.effective]
            if alone
            else []
        )
        if not earlier or not (plan := self.archive.plan(max(earlier))):
            notices.note(remembering.launch_notice(review.effective))
            return remembering.NOBODY
        day = plan.review.effective
        if day != self.latest_rebalance(review.effective - DAY, "effective").effective:
            notices.note(
                f"The buffers use the stored rebalance of {day}, though it is not the last"
            )
        still_in = plan.target.as_of(day, self.setting)[0]
        held = still_in.codes[still_in.shares > 0]
        return remembering.with_marks(held, self.archive.selection(day), securities)


def _spells(
    index: Chronicler[Any],
    narrows: Callable[[Source], bool],
    inherited: Callable[[Source], bool] = lambda _: True,
) -> Membership:
    """Those of every stock that the index can ever meet, through its parents too."""
    return index.universe.spells(narrows, lambda p: _spells(index.parent(p), inherited, inherited))

"""Indices that hold stocks: how a history is started and extended, whatever picks the stocks.

A backtest and a night take the same steps, from a launch or from the stored close:

1. For each review whose price date has come, calculate the levels up to that date.
2. Plan the review on the holdings so far. Its index shares then wait for the effective date.
3. Calculate the levels of the remaining days.
"""

from abc import abstractmethod
from collections.abc import Iterator
from dataclasses import replace
from datetime import date, timedelta
from functools import cached_property
from typing import Any, TypeVar

import polars as pl

from spcli.arrays import Codes
from spcli.calendar.business import IndexCalendar
from spcli.calendar.schedule import Review
from spcli.config.index import StockIndex
from spcli.config.universe import Maintenance
from spcli.days import DAY
from spcli.engine.reviews.overrides import Overrides
from spcli.engine.reviews.plan import Plan
from spcli.engine.reviews.universe import NO_SPELLS, Universe
from spcli.engine.runner import Runner
from spcli.engine.stocks.archive import Archive
from spcli.engine.stocks.history import History
from spcli.errors import ConfigError, TooEarlyError
from spcli.levels.book import Book, Holdings
from spcli.levels.ledger import Ledger
from spcli.levels.opening import Opening
from spcli.levels.transit import book_on
from spcli.levels.upkeep import Setting
from spcli.market.actions import Action
from spcli.market.membership import Membership
from spcli.sets import without

Rules = TypeVar("Rules", bound=StockIndex)

YEAR = timedelta(days=400)  # holds a rebalance of any schedule


class Chronicler(Runner[Rules]):
    """The subclass says when reviews fall and what they decide."""

    def __init__(self, *args: Any) -> None:
        super().__init__(*args)
        self.findings: list[pl.DataFrame] = []
        self._launches: dict[date, History] = {}

    @property
    @abstractmethod
    def calendar(self) -> IndexCalendar: ...

    @abstractmethod
    def reviews(self, first: date, last: date) -> list[Review]:
        """Those effective in the period."""

    @abstractmethod
    def plan(self, review: Review, history: History | None, alone: bool = False) -> Plan | None:
        """None if a reweighting is not called for.

        Without a history the buffers start empty or, for a review made `alone`, from the stored
        review before it.
        """

    @cached_property
    def universe(self) -> Universe:
        def constituents(index_id: str) -> Constituents:
            return Constituents(self.parent(index_id))

        def is_index(name: str) -> bool:
            return name != self.id and name in self.workspace.catalog

        return Universe(self.definition, self.market, is_index, constituents)

    @cached_property
    def spells(self) -> Membership:
        """Its own rows of the membership table."""
        return self.universe.spells(lambda _: True, lambda _: NO_SPELLS)

    @cached_property
    def overrides(self) -> Overrides:
        return Overrides(self.market, self.id)

    @cached_property
    def setting(self) -> Setting:
        rules, exchanges = self.definition.rules, self.workspace.exchanges
        return Setting(self.market, exchanges, self.calendar, rules.currencies, rules.fixing, self)

    @cached_property
    def archive(self) -> Archive:
        return Archive(self.stored, self.market.securities, self.restating)

    @cached_property
    def history(self) -> History | None:
        """The stored one, until a backtest replaces it. It may be extended without being saved."""
        if not self.archive.has_history:
            return None
        return History(self.archive.ledger(self.setting), self.archive)

    def forget_stored(self) -> None:
        super().forget_stored()
        self.__dict__.pop("archive", None)

    def parents(self) -> list[str]:
        return self.universe.parents

    def parent(self, index_id: str) -> "Chronicler[Any]":
        runner = self.workspace.runner(index_id)
        if not isinstance(runner, Chronicler):
            raise ConfigError(f"{index_id} holds no stocks, so it cannot be {self.id}'s universe")
        return runner

    def data_span(self) -> tuple[date, date]:
        return self.market.prices.first, self.market.prices.last

    def launch(self, first: date | None, last: date) -> History:
        """From the first rebalance on or after `first`, or the earliest that the data allows."""
        base = self.definition.rules.base
        since = first or max(self.data_span()[0], base.first_date or base.date or date.min)
        refusal = None
        for review in self.reviews(since, last):
            if review.kind == "rebalance":
                try:
                    if not first:
                        self.require_ripe(review)
                    return self._launched(self.planned(review, None))
                except TooEarlyError as error:
                    if first:
                        raise
                    refusal = error
        raise refusal or TooEarlyError(f"No rebalance is effective from {since} to {last}")

    def require_ripe(self, review: Review) -> None:
        """Refuses a default start on which much of the universe has too little history."""

    def extend(self, history: History, through: date) -> History:
        if through <= history.through or through < history.day:
            return history
        origin, ledger = history.day, history.ledger
        coming = self.reviews(max(origin, history.start + DAY), through + YEAR / 2)
        for review in sorted((r for r in coming if r.price <= through), key=lambda r: r.price):
            ledger.advance(review.price, history.targets)
            # A pro-forma that is stored has been published, and stands.
            if plan := history.plan_of(review) or self._noted(self.plan(review, history)):
                history.plans[review.effective] = plan
            self.workspace.progress(self.id, (history.day - origin) / (through - origin + DAY))
        ledger.advance(through, history.targets)
        history.through = through
        return history

    def history_at(self, day: date) -> History:
        """For those who build on this index: its history or, before that, a launch."""
        if self.history and self.history.start <= day:
            return self.extend(self.history, day)
        review = self.latest_rebalance(day - DAY, "effective")
        if review.effective not in self._launches:
            plan = self.archive.plan_of(review) or self.plan(review, None)
            assert plan
            self._launches[review.effective] = self._launched(plan)
        return self.extend(self._launches[review.effective], day)

    def history_before(self, review: Review, day: date) -> History | None:
        """The stored history as of a day, if the review falls within it."""
        if self.history and self.history.start < review.effective:
            return self.extend(self.history, day)
        return None

    def closing_book(self, history: History, day: date) -> Book:
        """The index at the close of one of its calculation days."""
        if day == history.day:
            return history.ledger.book
        row = history.ledger.valuations.filter(date=day).row(0, named=True)
        book = book_on(day, history.ledger.positions, self.setting)
        return replace(book, divisor=row["divisor"], level=row["level"])

    def next_open(self, history: History, book: Book) -> Opening:
        reviews = self.reviews(max(book.day, history.start + DAY), book.day)
        targets = [plan.target for plan in map(history.plan_of, reviews) if plan]
        return Opening(book, self.calendar.calculation.next(book.day), targets, self.setting)

    def latest_reviews(self, day: date, by: str) -> Iterator[Review]:
        """Backwards from the latest whose date of that name has come."""
        found = self.reviews(day - YEAR, day + YEAR / 2)
        return (review for review in reversed(found) if getattr(review, by) <= day)

    def latest_rebalance(self, day: date, by: str) -> Review:
        for review in self.latest_reviews(day, by):
            if review.kind == "rebalance":
                return review
        raise TooEarlyError(f"{self.id} has no rebalance in the year to {day}")

    def planned(self, review: Review, history: History | None, alone: bool = False) -> Plan:
        plan = self._noted(self.plan(review, history, alone))
        assert plan, "a rebalance always has a plan"
        return plan

    # What the level calculation asks.

    def maintenance(self, day: date) -> Maintenance:
        return self.definition.on(day).maintenance

    def change_days(self, after: date, through: date, held: Codes | None = None) -> list[date]:
        return self.universe.change_days(after, through, held)

    def leavers(self, after: date, through: date) -> Codes:
        return self.universe.leavers(after, through)

    def removals(self, after: date, through: date) -> list[Action]:
        return self.overrides.removals(after, through)

    @abstractmethod
    def keeps_spin_off(self, book: Book, code: int) -> bool: ...

    def mirrored(self, book: Book, day: date) -> Holdings | None:
        return None

    def _launched(self, plan: Plan) -> History:
        ledger = Ledger.launch(self.setting, plan.target, self.definition.rules.base.value)
        return History(ledger, plans={plan.review.effective: plan})

    def _noted(self, plan: Plan | None) -> Plan | None:
        self.notices.extend(plan.notices if plan else ())
        return plan


class Constituents:
    """An index, as the universe of another."""

    def __init__(self, index: Chronicler[Any]) -> None:
        self._index = index

    def on(self, day: date) -> Codes:
        return self._index.history_at(day).holdings(day).codes

    def expected_on(self, day: date, known_on: date) -> Codes:
        return self.on(known_on)

    def leavers(self, after: date, through: date) -> Codes:
        if through <= self._index.data_span()[1]:
            return without(self.on(after), self.on(through))
        history = self._index.history_at(after)  # the next open, for which no close is known
        opened = self._index.next_open(history, history.ledger.book).book
        return without(self.on(after), opened.holdings.codes)

    def change_days(self, after: date, through: date, held: Codes | None) -> list[date]:
        days = []
        while after < through:
            history = self._index.history_at(through)
            days += history.ledger.positions.change_days(max(after, history.start), through)
            days += [d for d in (history.start, history.start + DAY) if after < d <= through]
            through = min(history.start, through - DAY)
        return days

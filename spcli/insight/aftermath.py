"""What the stored results say of a stock, from a rebalance's reference date to a later day."""

from collections.abc import Iterator
from datetime import date
from functools import cached_property
from typing import Any

import numpy as np
import polars as pl

from spcli.calendar.schedule import Review
from spcli.engine.reviews.plan import Plan
from spcli.engine.stocks.commands import StockRunner
from spcli.insight.events import CAUSES, divisor_changes
from spcli.insight.standing import Step
from spcli.levels.book import Book
from spcli.market.actions import Action
from spcli.weighting.limits import PROMISED

Dated = tuple[date, str, bool | None, str, float | None]  # day, rule, passed, detail and weight


class Aftermath:
    def __init__(self, index: StockRunner[Any], review: Review, day: date) -> None:
        self._index, self._review, self._day = index, review, day
        self._securities = index.market.securities

    def check(self, code: int, weight: float) -> None:
        """The steps are worked out anew, so they may not be those of the published rebalance."""
        review, name = self._review, self._securities.id(code)
        if not (plan := self._published):
            return
        stored = float(plan.weights[plan.holdings.codes == code].sum())
        if abs(stored - weight) > PROMISED:
            self._index.notices.warn(
                f"The stored rebalance of {review.effective} gives {name} {stored:.4%}, not "
                f"{weight:.4%}. The data, the rules or --current differ from that run's."
            )

    def steps(self, code: int) -> Iterator[Step]:
        dated = [*self._departure(code), *self._reviews(code), *self._changes(code)]
        for day, rule, passed, detail, value in sorted(dated, key=lambda each: each[0]):
            yield Step("since", rule, passed, f"{day}: {detail}", value)
        if book := self._book:
            i = book.position(code)
            weight = 0.0 if i is None or not book.value else float(book.values[i] / book.value)
            detail = f"{book.day}: {'not ' * (i is None)}held at the close"
            yield Step("since", "held", i is not None, detail, weight)

    @cached_property
    def _book(self) -> Book | None:
        index, history = self._index, self._index.history
        if history is None or self._day < history.start:
            return None
        day = index.calendar.calculation.previous_or_same(min(self._day, history.day))
        return index.closing_book(history, day) if day >= self._review.reference else None

    @cached_property
    def _divisor_changes(self) -> list[tuple[Any, ...]]:
        since = pl.col("date").is_between(self._review.reference, self._day, closed="right")
        return (
            divisor_changes(self._index.stored).filter(since)["date", "cause", "security_id"].rows()
        )

    @cached_property
    def _endings(self) -> list[Action]:
        return self._index.setting.endings(self._review.reference, self._day)

    @cached_property
    def _published(self) -> Plan | None:
        priced = self._day >= self._review.price
        return self._index.archive.plan_of(self._review) if priced else None

    def _departure(self, code: int) -> Iterator[Dated]:
        """Known without a history. Before the effective date, it keeps a selected stock out."""
        index, after = self._index, self._review.reference
        endings = [action for action in self._endings if action.code == code]
        for action in endings:
            yield action.ex_date, action.type, False, CAUSES.get(action.type, action.type), None
        for name in index.universe.names if not endings else ():
            if name in index.market.universes:
                spells = index.market.membership(name)
                for day in spells.removed[spells.codes == code].tolist():
                    if after < day <= self._day:
                        yield day, "left_universe", False, f"left {name}", None

    def _reviews(self, code: int) -> Iterator[Dated]:
        archive, name = self._index.archive, self._securities.id(code)
        for day in archive.entries:
            if not (self._review.effective < day <= self._day and (plan := archive.plan(day))):
                continue
            selection = archive.selection(day)
            weight, detail = 0.0, ""
            if selection is not None:
                detail = "".join(selection.filter(security_id=name)["reason"])
            for i in np.flatnonzero(plan.holdings.codes == code):
                weight = float(plan.weights[i])
                holds = f"held by {plan.binding[i]}" if plan.binding[i] else ""
                detail = "; ".join(filter(None, (detail, holds))) or "its weight is set anew"
            if detail:
                yield day, plan.review.kind, weight > 0, detail, weight

    def _changes(self, code: int) -> Iterator[Dated]:
        """Those of the divisor, apart from what `_departure` tells."""
        told = {cause for _, cause, *_ in self._departure(code)}
        for day, cause, name in self._divisor_changes:
            if name == self._securities.id(code) and cause not in told:
                yield day, cause, None, CAUSES.get(cause, cause), None

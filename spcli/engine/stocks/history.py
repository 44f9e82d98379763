"""A ledger, with the reviews that shaped it."""

from dataclasses import dataclass, field
from datetime import date

import polars as pl

from spcli.calendar.schedule import Review
from spcli.engine.reviews.plan import Plan
from spcli.engine.stocks.archive import Archive
from spcli.levels.book import Holdings
from spcli.levels.ledger import Ledger
from spcli.levels.target import Target


@dataclass
class History:
    ledger: Ledger
    archive: Archive | None = None  # what it continues
    plans: dict[date, Plan] = field(default_factory=dict)  # those made or pending in this run
    through: date = date.min  # the as-of day that it has been brought to

    @property
    def start(self) -> date:
        return self.ledger.start

    @property
    def day(self) -> date:
        return self.ledger.book.day

    @property
    def targets(self) -> list[Target]:
        return [plan.target for day, plan in self.plans.items() if day >= self.day]

    def holdings(self, day: date) -> Holdings:
        return self.ledger.positions.on(max(day, self.start))

    def plan_of(self, review: Review) -> Plan | None:
        stored = self.archive.plan_of if self.archive else lambda _: None
        return self.plans.get(review.effective) or stored(review)

    def last_selection(self, before: date) -> pl.DataFrame | None:
        """That of the latest full rebalance."""
        own = [day for day, plan in self.plans.items() if plan.review.kind == "rebalance"]
        stored = self.archive.rebalance_dates() if self.archive else []
        day = max((day for day in (*own, *stored) if day < before), default=None)
        if day in self.plans and self.plans[day].selection is not None:
            return self.plans[day].selection
        return self.archive.selection(day) if self.archive and day else None

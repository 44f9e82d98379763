"""A universe on its way through the rules."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np
import polars as pl

from spcli.arrays import Bools, Codes, Floats, Texts
from spcli.calendar.business import BusinessDays
from spcli.calendar.schedule import Review
from spcli.config.index import EquityIndex
from spcli.config.screens import Window
from spcli.days import Days
from spcli.market.view import MarketView
from spcli.measures.size import market_caps
from spcli.measures.volatility import window_starts
from spcli.sets import among


class Verdict(NamedTuple):
    """One rule's finding on every stock."""

    rule: str
    passed: Bools
    say: Callable[[int], str]  # a stock's standing, whether it passed or not
    value: Floats | None = None
    threshold: Floats | float | None = None


@dataclass(frozen=True)
class Incumbents:
    """What the buffers remember."""

    constituents: Codes
    marks: Mapping[str, Codes] = field(default_factory=dict)  # flags of the previous selection


class Decision(NamedTuple):
    """The index committee's."""

    code: int
    include: bool
    note: str


class Pool:
    """Arrays have an element for each of `codes`. Rules narrow `eligible` and leave columns."""

    def __init__(
        self,
        view: MarketView,
        rules: EquityIndex,
        review: Review,
        business_days: BusinessDays,
        codes: Codes,
        incumbents: Incumbents,
    ) -> None:
        self.view, self.rules, self.review = view, rules, review
        self.business_days, self.codes, self._incumbents = business_days, codes, incumbents
        self.currency = rules.currencies[0]
        self.current = among(codes, incumbents.constituents)
        self.eligible = np.ones(len(codes), dtype=np.bool_)
        self.members = self.eligible  # not those whom the committee or the user brings in
        self.in_market = self.eligible  # the right kind of security, before size and liquidity
        self.reasons = np.full(len(codes), "", dtype=object)
        self.columns: dict[str, np.ndarray] = {}
        self.verdicts: list[Verdict] = []
        self.funnel = {"universe": len(codes)}
        self._window_starts: dict[Window, Days] = {}

    def apply(self, verdict: Verdict) -> None:
        for i in np.flatnonzero(self.eligible & ~verdict.passed):
            self.reasons[i] = verdict.say(int(i))
        self.eligible = self.eligible & verdict.passed
        self.verdicts.append(verdict)
        self.funnel[verdict.rule] = int(self.eligible.sum())

    def attribute(self, name: str) -> Texts:
        return self.view.attribute(name, self.codes)

    def marked(self, column: str) -> Bools:
        """Whether each stock had this flag at the previous selection."""
        return among(self.codes, self._incumbents.marks.get(column, ()))

    def window_starts(self, window: Window) -> Days:
        if window not in self._window_starts:
            self._window_starts[window] = window_starts(self.view, self.codes, window)
        return self._window_starts[window]

    @cached_property
    def fmc(self) -> Floats:
        """Of every stock, in the index's currency."""
        everyone = np.ones(len(self.codes), dtype=np.bool_)
        _, self.columns["fmc"] = market_caps(self.view, self.codes, self.currency, everyone)
        return self.columns["fmc"]

    @property
    def universe_fmc(self) -> Floats:
        """What each stock adds to the universe's FMC."""
        return np.where(self.members, np.nan_to_num(self.fmc), 0.0)

    def table(self, selected: Bools, rank: np.ndarray) -> pl.DataFrame:
        return pl.DataFrame(
            [
                self.view.ids(self.codes),
                pl.Series("selected", selected),
                pl.Series("rank", np.where(rank > 0, rank, np.nan), nan_to_null=True).cast(
                    pl.Int64
                ),
                pl.Series("reason", self.reasons.tolist(), dtype=pl.String),
                pl.Series("current", self.current),
                *(pl.Series(n, values, nan_to_null=True) for n, values in self.columns.items()),
            ]
        )

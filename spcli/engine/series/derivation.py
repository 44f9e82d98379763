"""A derived series from its underlying, whichever kind of index publishes it."""

from datetime import date
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from spcli.arrays import Bools, Floats
from spcli.calendar.business import BusinessDays
from spcli.config.overlays import Formula
from spcli.days import SATURDAY, Days, weekdays
from spcli.engine.runner import Runner
from spcli.engine.series.followers import Follower
from spcli.engine.series.legs import Legs, carried
from spcli.market.fx import Fixing
from spcli.overlays.chains import chained, fixed_exposure, growth_of, left_to_drift, risk_exposures
from spcli.overlays.interest import accrued


class Assets:
    """What lies behind an underlying. Of a plain series, no more than its currency is known."""

    fixing: Fixing = "london"

    def __init__(self, index: Runner[Any], currency: str) -> None:
        self.index, self._currency = index, currency

    def currency_weights(self, day: date) -> dict[str, float]:
        return {self._currency: 1.0}

    def business_days(self) -> BusinessDays:
        """Those among which a month's last is found."""
        assert isinstance(self.index, Follower)
        days = self.index.sessions.days
        return BusinessDays(days[weekdays(days) < SATURDAY])

    def untraded(self, days: Days) -> Bools:
        """The days on which risk control is not rebalanced."""
        return np.zeros(len(days), dtype=np.bool_)


class Underlying(NamedTuple):
    """All of it that is known, in the derived series' currency."""

    days: Days
    levels: Floats
    currency: str
    assets: Assets


class Past(NamedTuple):
    """A derived series so far. A new one has its first day and its base value."""

    days: Days
    levels: Floats
    exposure: float | None = None  # as published for its last close


class Chain:
    """Any formula but a hedge, from the last day of `past` to the last of the underlying."""

    def __init__(self, index: Runner[Any], formula: Formula, of: Underlying, past: Past) -> None:
        self._index, self._formula, self._of, self._past = index, formula, of, past
        self._row = int(of.days.searchsorted(past.days[-1]))
        self.days = of.days[self._row :]

    @cached_property
    def exposures(self) -> Floats:
        """As each close sets it for the next day."""
        rule, of = self._formula.risk_control, self._of
        if not rule:
            return np.full(len(self.days), fixed_exposure(self._formula))
        # Drift goes back to the last close at which the series traded, or was launched.
        untraded = of.assets.untraded(of.days) & (of.days > self._past.days[0])
        wanted = risk_exposures(rule, of.levels)
        if self._past.exposure is not None:
            wanted[self._row], untraded[self._row] = self._past.exposure, False
        row = int(np.flatnonzero(~untraded[: self._row + 1])[-1])
        growth, cash = growth_of(of.levels[row:]), self._cash(of.days[row:])
        return left_to_drift(wanted[row:], untraded[row:], growth, cash)[self._row - row :]

    @property
    def levels(self) -> Floats:
        level, growth = float(self._past.levels[-1]), growth_of(self._of.levels[self._row :])
        cash = self._cash(self.days)
        return chained(self._formula, level, self.days, growth, self.exposures, cash)

    def _cash(self, days: Days) -> Floats:
        if not (interest := self._formula.rate):
            return np.zeros(len(days) - 1)
        rates = Legs(self._index).rates(interest, days[-1].item())
        return accrued(days, carried(rates, days), interest.days_a_year)


def returns_needed(formula: Formula) -> int:
    return formula.risk_control.returns_needed if formula.risk_control else 0


def lacks_past(formula: Formula, of: Underlying, past: Past) -> str | None:
    """Why a stored series cannot go on from this underlying, if it cannot."""
    row = int(of.days.searchsorted(past.days[-1]))
    if row == len(of.days) or of.days[row] != past.days[-1]:
        return f"its underlying no longer has a level on {past.days[-1]}"
    if row < returns_needed(formula):
        return (
            f"its underlying no longer has {returns_needed(formula)} returns up to {of.days[row]}"
        )
    return None

"""The series that an index follows: those of the data, or the stored levels of another index."""

from dataclasses import replace
from datetime import date
from functools import cache
from typing import Any

import numpy as np

from spcli.arrays import Floats
from spcli.calendar.business import BusinessDays
from spcli.calendar.published import ALL_DAYS
from spcli.config.index import StockIndex
from spcli.config.overlays import Interest, Leg
from spcli.days import SATURDAY, Days, weekdays
from spcli.engine.files import LEVELS
from spcli.engine.restatement import LAST_BITS
from spcli.engine.runner import Runner
from spcli.errors import DataError, UsageError, did_you_mean
from spcli.market.market import Series
from spcli.notices import Notices
from spcli.overlays.interest import look_like_fractions


class Legs:
    def __init__(self, index: Runner[Any]) -> None:
        self._index, self._market, self._workspace = index, index.market, index.workspace
        self._series = cache(index.market.series)

    def parent(self, leg: Leg) -> Runner[Any] | None:
        """The index that the leg names, unless the data has a series of that id."""
        is_index = leg.of in self._workspace.catalog and not self._series(leg.of)
        return self._workspace.runner(leg.of) if is_index else None

    def lacking(self, source: Leg | Interest) -> list[str]:
        if isinstance(source, Leg) and (parent := self.parent(source)):
            return parent.lacking()
        return [] if self._series(source.of) else [f"series {source.of}"]

    def levels(self, leg: Leg, through: date) -> Series:
        """In the leg's own currency, which is always named."""
        series = _until(self._whole(leg), through)
        series.require_levels()
        return series

    def currency(self, leg: Leg) -> str:
        return str(self._whole(leg).currency)

    def rates(self, interest: Interest, through: date) -> Series:
        return _until(self._of_data(interest.of), through)

    def days(self, leg: Leg) -> Days:
        return self._whole(leg).days

    def sessions(self, leg: Leg) -> BusinessDays:
        """The days on which the leg is expected to have a level."""
        parent: Any = self.parent(leg)
        if parent and isinstance(parent.definition.rules, StockIndex):
            return parent.calendar.calculation
        if parent:
            return parent.sessions
        if leg.calendar:
            return BusinessDays(ALL_DAYS[self._workspace.exchanges.sessions(leg.calendar).open])
        return BusinessDays(ALL_DAYS[weekdays(ALL_DAYS) < SATURDAY])

    def known(self, series: Series, days: Days, currency: str) -> Days:
        """The days from the first on which the series has a value in the currency."""
        assert series.currency
        rates = self._market.rates.rate(series.currency, currency, days)
        if np.isnan(rates).all():
            self._market.rates.required(series.currency, currency, days, series.id)
        return days[np.logical_or.accumulate(~np.isnan(series.on(days) * rates))]

    def converted(self, series: Series, days: Days, currency: str) -> Floats:
        """The latest level on or before each day, at that day's rate."""
        assert series.currency
        rates = self._market.rates.required(series.currency, currency, days, series.id)
        return carried(series, days) * rates

    def _whole(self, leg: Leg) -> Series:
        parent = self.parent(leg)
        series = self._of_index(parent, leg) if parent else self._of_data(leg.of)
        return replace(series, currency=series.currency or leg.currency or "USD")

    def _of_data(self, series_id: str) -> Series:
        if series := self._series(series_id):
            return series
        folder = self._market.folder
        known = folder.read("series")["series_id"].unique()
        raise DataError(
            f"{folder.place('series')} has no series '{series_id}', which {self._index.id} "
            f"reads. Add its rows.{did_you_mean(series_id, known)}"
        )

    def _of_index(self, parent: Runner[Any], leg: Leg) -> Series:
        if LEVELS not in parent.stored:
            raise UsageError(
                f"{self._index.id} follows {parent.id}, of which {parent.stored.path} holds no "
                f"levels. Run 'spidx backtest --index {parent.id}' first."
            )
        levels = parent.stored.table(LEVELS).filter(
            return_type=leg.return_type, variant=leg.variant
        )
        published = levels["currency"].unique(maintain_order=True).to_list()
        own = self._index.definition.rules.currencies[0]
        currency = leg.currency or next((c for c in (own, *published) if c in published), own)
        if currency not in published:
            raise DataError(
                f"{self._index.id} follows the {leg.variant} {leg.return_type} series of "
                f"{parent.id} in {currency}, which {parent.stored.path / LEVELS} lacks. "
                "Check the leg's 'variant', 'return_type' and 'currency'."
            )
        rows = levels.filter(currency=currency)
        return Series(parent.id, rows["date"].to_numpy(), rows["level"].to_numpy(), currency)


def carried(series: Series, days: Days) -> Floats:
    """The latest value on or before each day, of which there must be one."""
    if days[0] < series.days[0]:
        raise DataError(
            f"series: {series.id} begins on {series.days[0]}, but is needed from {days[0]}. "
            "Add its earlier rows."
        )
    return series.on(days)


def doubt_rates(rates: Series, days: Days, notices: Notices) -> None:
    if not len(days):
        return
    rates.warn_of_gaps(days, notices)
    if look_like_fractions(rates.values):
        notices.warn(
            f"series: the rates of {rates.id} look like fractions, but are read as percent. "
            "Write 5.25 for 5.25%."
        )


def resumed(name: str, day: date, stored: Floats, given: Floats, notices: Notices) -> float:
    """The level that the next return starts from, of the last two days as stored and as given.

    The stored one, so that a late or corrected close is made good by the next return. But where
    both days have moved by one factor, the series has a new base, and that is no return.
    """
    moves = given / stored - 1
    if not abs(moves[-1]) > LAST_BITS:
        return float(stored[-1])
    if len(moves) > 1 and abs(moves[-1] - moves[0]) < abs(moves[-1]) / 100:
        notices.warn(f"{name} has been rescaled since {day} was stored: its returns are used")
        return float(given[-1])
    notices.warn(
        f"{name} is now {given[-1]:.10g} on {day}, but the stored level rests on "
        f"{stored[-1]:.10g}. That stands, and the next day's return makes up the difference."
    )
    return float(stored[-1])


def _until(series: Series, day: date) -> Series:
    count = series.days.searchsorted(np.datetime64(day), side="right")
    if not count:
        raise DataError(f"series: {series.id} begins on {series.days[0]}, which is after {day}")
    return replace(series, days=series.days[:count], values=series.values[:count])

"""The commands, for an index that follows series and holds no stocks.

Its history is its allocations: a row for each day, with the level and the terms behind it. A night
adds rows to the stored ones, and a backtest adds them to none.
"""

from abc import abstractmethod
from collections.abc import Collection, Sequence
from datetime import date
from functools import cached_property
from typing import Any, TypeVar

import numpy as np
import polars as pl

from spcli.calendar.business import BusinessDays
from spcli.config.index import SeriesIndex
from spcli.config.overlays import Interest, Leg
from spcli.days import Days
from spcli.engine.files import ALLOCATIONS, LEVELS
from spcli.engine.runner import SCHEDULE, Outcome, Runner
from spcli.engine.series.filing import Filing
from spcli.engine.series.legs import Legs
from spcli.engine.summary import summary
from spcli.errors import ConfigError, DataError, TooEarlyError, UsageError
from spcli.levels.series import STANDARD, rebased, series_rows
from spcli.notices import Notices

Rules = TypeVar("Rules", bound=SeriesIndex)


class Follower(Runner[Rules]):
    def __init__(self, *args: Any) -> None:
        super().__init__(*args)
        self.rules = self.definition.rules
        self.currency = self.rules.currencies[0]
        if any(period.rules != self.rules for period in self.definition.periods):
            raise ConfigError(f"{self.id}: the rules of this kind of index cannot change by date")

    @property
    @abstractmethod
    def sources(self) -> Sequence[Leg | Interest]: ...

    @property
    @abstractmethod
    def main_leg(self) -> Leg:
        """The one whose days are the index's."""

    @abstractmethod
    def allocations(
        self, past: pl.DataFrame | None, first: date | None, last: date
    ) -> pl.DataFrame:
        """`past` and the rows after it or, without it, a history from `first`."""

    @abstractmethod
    def doubt(self, days: Days, notices: Notices) -> None:
        """Warns of what is suspicious in the inputs of those days."""

    @abstractmethod
    def positions(self, row: dict[str, Any]) -> list[tuple[str, str, float]]:
        """The id, the role and the weight of each thing held."""

    @cached_property
    def legs(self) -> Legs:
        return Legs(self)

    def parents(self) -> list[str]:
        legs = (source for source in self.sources if isinstance(source, Leg))
        return list(dict.fromkeys(leg.of for leg in legs if self.legs.parent(leg)))

    def lacking(self) -> list[str]:
        return list(dict.fromkeys(n for source in self.sources for n in self.legs.lacking(source)))

    def inputs_read(self, through: date) -> dict[str, Collection[str]]:
        variants = self.rules.derived.values()
        legs = [source for source in self.sources if isinstance(source, Leg)]
        rates = [s for s in (*self.sources, *(v.rate for v in variants)) if isinstance(s, Interest)]
        read: dict[str, Collection[str]] = {
            "series": {leg.of for leg in legs} - set(self.parents()),
            "series (rates)": {rate.of for rate in rates},
        }
        currencies = {self.currency, *(self.legs.currency(leg) for leg in legs)}
        currencies |= {currency for variant in variants for currency in variant.currencies}
        return read | ({"fx": currencies} if len(currencies) > 1 else {})

    def data_span(self) -> tuple[date, date]:
        days = self.legs.days(self.main_leg)
        return days[0].item(), days[-1].item()

    @cached_property
    def sessions(self) -> BusinessDays:
        return self.legs.sessions(self.main_leg)

    def as_of(self, day: date | None) -> date:
        """A day past the last level stands for that one, if only holidays lie between."""
        last = self.data_span()[1]
        if day is None or day <= last:
            return super().as_of(day)
        if len(due := self.sessions.between(last, day)):
            exchange = self.main_leg.calendar
            holiday = f"add --closed {exchange}" if exchange else "wait for its next level"
            raise DataError(
                f"{day} is outside the data: {self.main_leg.of} ends on {last}, and has no level "
                f"for {due[0]}. Add it or, if its market did not open, {holiday}."
            )
        return last

    def schedule(self, first: date, last: date) -> Outcome:
        self.notices.note(f"There are no reviews: it is reset on the days of {self.main_leg.of}")
        return Outcome(pl.DataFrame(schema=SCHEDULE))

    def select(self, day: date | None) -> Outcome:
        self.notices.note(
            f"There is nothing to select: it holds no stocks, but follows {self.main_leg.of}. "
            "'spidx weight' gives the day's allocation."
        )
        columns = {"security_id": pl.String, "selected": pl.Boolean, "rank": pl.Int64}
        return Outcome(pl.DataFrame(schema=columns | {"reason": pl.String}))

    def weight(self, day: date | None, selection: pl.DataFrame | None = None) -> Outcome:
        if selection is not None:
            raise UsageError(f"{self.id} holds no stocks, so --selection does not apply")
        held = self._held_on(day)
        table = held.table.select("security_id", "name", "weight", date="effective_date")
        return Outcome(table, held.heading)

    def rebalance(self, day: date | None) -> Outcome:
        held = self._held_on(day)
        Filing(self).proforma(held.table)
        return held

    def holdings(self, day: date | None, at_open: bool = False) -> Outcome:
        raise UsageError(f"{self.id} holds no stocks. 'spidx weight' gives its allocation.")

    def backtest(self, first: date | None, last: date | None) -> Outcome:
        end = self.data_span()[1]
        if last and last > end:
            self.notices.note(f"The levels stop on {end}, where {self.main_leg.of} does")
        last = self.as_of(last and min(last, end))
        if first and first > last:
            raise DataError(f"--from {first} is after the last day, {last}")
        allocations = self._extended(None, first, last)
        levels = self._publish(allocations, resuming=False)
        traded = np.abs(np.diff(allocations["equity_weight"].to_numpy())).sum()
        return Outcome(summary(levels, float(traded)), self.rules.name)

    def level(self, day: date | None, first: date | None = None) -> Outcome:
        day, past = self.as_of(day), Filing(self).standing(ALLOCATIONS)
        before = date.min if past is None else past["date"][-1]
        allocations = self._extended(past, first, day)
        levels = self._publish(allocations, resuming=past is not None)
        if allocations["date"][-1] == before:
            self.notices.note(f"The history is up to date, through {before}")
        return Outcome(levels.filter(pl.col("date") > before), self.rules.name)

    def night(self, day: date | None, closed: Collection[str] = ()) -> Outcome:
        last = self.data_span()[1]
        # A parent has been through its own night, and would have refused late data.
        shut = self.main_leg.calendar in closed or self.legs.parent(self.main_leg)
        first = Filing(self).first_day if self.restating else None
        outcome = self.level(min(day, last) if day and shut else day, first)
        if day and np.datetime64(day) not in self.legs.days(self.main_leg):
            self.notices.note(f"{day} is a holiday for this index, so it has no level")
        return outcome

    def start_row(self, days: Days, returns_needed: int, since: date, first: date | None) -> int:
        """Where a history starts. `days` have every level, and there are rates from `since`."""
        base, name = self.rules.base, self.main_leg.of
        wanted = first or base.first_date or base.date or date.min
        asked = int(days.searchsorted(np.datetime64(wanted)))
        earliest = max(returns_needed, int(days.searchsorted(np.datetime64(since))))
        if asked == len(days):
            raise TooEarlyError(f"{name} has no level on or after {wanted}, up to the last day")
        if earliest >= len(days) or (first and asked < earliest and not self.parents()):
            cause = f"its rates begin on {since}"
            if asked < returns_needed:
                cause = f"it needs {returns_needed} returns by then, and its series give {asked}"
            way_out = f"start from {days[earliest]}" if earliest < len(days) else "wait for more"
            raise TooEarlyError(
                f"{self.id} cannot start on {days[asked]}: {cause}. Add earlier data, or {way_out}."
            )
        if first and asked < earliest:  # the parent has itself only just been started on `first`
            self.notices.note(f"It starts on {days[earliest]}, once {name} has enough history")
        return max(asked, earliest)

    def _extended(self, past: pl.DataFrame | None, first: date | None, last: date) -> pl.DataFrame:
        if past is not None and last <= past["date"][-1]:
            return past
        allocations = self.allocations(past, first, last)
        self.doubt(allocations["date"].to_numpy()[0 if past is None else len(past) :], self.notices)
        return allocations

    def _held_on(self, day: date | None) -> Outcome:
        day, past = self.as_of(day), Filing(self).standing(ALLOCATIONS)
        if past is not None and day < past["date"][0]:
            past = None
        rows = self._extended(past, None, day).filter(pl.col("date") <= day)
        if past is None:
            self.notices.note(f"No stored history covers {day}: one from {rows['date'][0]} is used")
        self.enforce_strictness()
        row = rows.row(-1, named=True)
        table = pl.DataFrame(
            [(self.id, row["date"], *position) for position in self.positions(row)],
            schema=["index", "effective_date", "security_id", "name", "weight"],
            orient="row",
        )
        return Outcome(table, f"{self.rules.name}\nAs set at the close of {row['date']}")

    def _publish(self, allocations: pl.DataFrame, resuming: bool) -> pl.DataFrame:
        """Stores a history, and returns all its levels."""
        days, notices, filing = allocations["date"].to_numpy(), Notices(), Filing(self)
        published = rebased(days, allocations["level"].to_numpy(), self.rules.base)
        labels = (self.id, self.currency, self.main_leg.return_type, STANDARD)
        levels = series_rows(*labels, days, published)
        if self.rules.derived:
            from spcli.engine.series.derivation import Assets
            from spcli.engine.series.variants import Variants, beside

            stored = filing.standing(LEVELS) if resuming else None
            variants = Variants(Assets(self, self.currency), stored, notices)
            levels = beside(levels, variants.rows(levels.with_columns(level=allocations["level"])))
        self.notices.extend(notices)
        self.doubt(days, notices)  # the manifest has those of every day, and a run those of its own
        filing.history(allocations, levels, notices, resuming)
        return levels

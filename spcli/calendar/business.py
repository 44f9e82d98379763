"""The days on which an index calculates, and those that its date rules count."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from functools import cached_property

import numpy as np

from spcli.arrays import Bools
from spcli.calendar.exchanges import WEEKDAYS, Exchanges, positions
from spcli.calendar.published import ALL_DAYS
from spcli.config.schedule import CalendarRule
from spcli.days import DAY, SATURDAY, SUNDAY, Days, as_days
from spcli.errors import UsageError
from spcli.notices import some_of

Spells = Days  # a row for each: the first day, and the first day after


@dataclass(frozen=True)
class BusinessDays:
    days: Days

    def __contains__(self, day: date) -> bool:
        return self.previous_or_same(day) == day

    def next_or_same(self, day: date) -> date:
        return self._at(self._count_before(day))

    def previous_or_same(self, day: date) -> date:
        return self._at(self._count_before(day + DAY) - 1)

    def next(self, day: date) -> date:
        return self.next_or_same(day + DAY)

    def back(self, day: date, count: int) -> date:
        return self._at(self._count_before(day) - count)

    def between(self, after: date, through: date) -> Days:
        return self.days[self._count_before(after + DAY) : self._count_before(through + DAY)]

    def ending(self, day: date, count: int) -> Days:
        """The last so many days, up to and including this one."""
        return self.between(self.back(day + DAY, count) - DAY, day)

    def _count_before(self, day: date) -> int:
        return int(self.days.searchsorted(np.datetime64(day)))

    def _at(self, position: int) -> date:
        if not 0 <= position < len(self.days):
            raise UsageError(f"No business day lies there: calendars span {ALL_DAYS[[0, -1]]}")
        return self.days[position].item()


@dataclass(frozen=True)
class IndexCalendar:
    rule: CalendarRule
    open: Bools  # for each of `ALL_DAYS`
    assumed: Mapping[str, Bools]  # by exchange

    @classmethod
    def of(
        cls, rule: CalendarRule, exchanges: Exchanges, spells: Mapping[str, Spells]
    ) -> "IndexCalendar":
        """An exchange counts during its spells in the universe. Outside every spell, all do."""
        names = rule.exchanges or sorted(spells)
        sessions = [exchanges.sessions(name) for name in names]
        is_open = np.array([each.open for each in sessions], np.bool_).reshape(
            len(names), len(ALL_DAYS)
        )
        counts = np.ones_like(is_open)
        for row, name in enumerate(() if rule.exchanges else names):
            bounds = ALL_DAYS.searchsorted(spells[name])
            begun, ended = (np.bincount(each, minlength=len(ALL_DAYS) + 1) for each in bounds.T)
            counts[row] = (begun - ended).cumsum()[:-1] > 0
        counts[:, ~counts.any(axis=0)] = True
        joint = (is_open & counts).sum(axis=0) > 0
        if rule.open == "all":
            joint &= (is_open | ~counts).all(axis=0)
        assumed = {name: each.assumed for name, each in zip(names, sessions, strict=True)}
        return cls(rule, joint, assumed)

    def joined(self, others: Sequence["IndexCalendar"]) -> "IndexCalendar":
        """Open whenever this or any other is."""
        everyone = [self, *others]
        assumed = {name: days for each in everyone for name, days in each.assumed.items()}
        return IndexCalendar(self.rule, np.any([each.open for each in everyone], axis=0), assumed)

    @cached_property
    def calculation(self) -> BusinessDays:
        return BusinessDays(ALL_DAYS[self.open])

    @cached_property
    def for_rules(self) -> BusinessDays:
        counted = (WEEKDAYS < SATURDAY) | ((WEEKDAYS == SUNDAY) & self.rule.sundays)
        return BusinessDays(ALL_DAYS[self.open & counted])

    def caveat(self, first: date, last: date) -> str | None:
        """A notice, if any exchange's holidays in the period are not known."""
        start, end = positions(as_days(first, last))
        unknown = sorted(name for name, days in self.assumed.items() if days[start : end + 1].any())
        if not unknown:
            return None
        return (
            f"No holiday calendar of {some_of(unknown)} covers all these dates: "
            "the trading week and the 'holidays' table stand in"
        )

"""Who belongs to a universe, and when."""

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from functools import cached_property

import numpy as np

from spcli.arrays import Bools, Codes, Ints
from spcli.days import Days
from spcli.sets import among, distinct, without


@dataclass(frozen=True)
class Membership:
    """Spells of membership: from `added`, the first day in, to `removed`, the first day out."""

    codes: Codes
    added: Days
    removed: Days  # far in the future while the spell lasts
    announced: Days  # NaT where a change is known only at the close before it

    def on(self, day: date) -> Codes:
        today = np.datetime64(day)
        return distinct(self.codes[(self.added <= today) & (today < self.removed)])

    def expected_on(self, day: date, known_on: date) -> Codes:
        """The members on a later day, as far as the changes had been announced."""
        then, now = np.datetime64(day), np.datetime64(known_on)
        announced = self.announced <= now
        # One column serves both ends: a date after the addition announces the removal.
        joins = (self.added <= now + 1) | announced
        leaves = (self.removed <= now + 1) | (announced & (self.announced > self.added))
        inside = joins & (self.added <= then) & ~(leaves & (self.removed <= then))
        return distinct(self.codes[inside])

    def leavers(self, after: date, through: date) -> Codes:
        """Those who left in the period, and are not back by its end."""
        left = self._ending(after, through)
        return without(self.codes[left], self.on(through)) if len(left) else self.codes[:0]

    def change_days(self, after: date, through: date, held: Codes | None) -> list[date]:
        """Given `held`, only the days on which one of those leaves."""
        left = self._ending(after, through)
        if held is not None:
            return self.removed[left[among(self.codes[left], held)]].tolist()
        joined = (np.datetime64(after) < self.added) & (self.added <= np.datetime64(through))
        return [*self.added[joined].tolist(), *self.removed[left].tolist()]

    def _ending(self, after: date, through: date) -> Ints:
        order, days = self._by_removal
        return order[bisect_right(days, after) : bisect_right(days, through)]

    @cached_property
    def _by_removal(self) -> tuple[Ints, list[date]]:
        order = np.argsort(self.removed, kind="stable")
        return order, self.removed[order].tolist()

    def where(self, keep: Bools | slice) -> "Membership":
        return Membership(
            self.codes[keep], self.added[keep], self.removed[keep], self.announced[keep]
        )

    @staticmethod
    def union(parts: Sequence["Membership"]) -> "Membership":
        return Membership(
            np.concatenate([part.codes for part in parts]),
            np.concatenate([part.added for part in parts]),
            np.concatenate([part.removed for part in parts]),
            np.concatenate([part.announced for part in parts]),
        )

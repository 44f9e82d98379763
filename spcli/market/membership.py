"""Who belongs to a universe, and when."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

import numpy as np

from spcli.arrays import Bools, Codes
from spcli.days import Days


@dataclass(frozen=True)
class Membership:
    """Spells of membership: from `added`, the first day in, to `removed`, the first day out."""

    codes: Codes
    added: Days
    removed: Days  # far in the future while the spell lasts
    announced: Days  # NaT where a change is known only at the close before it

    def on(self, day: date) -> Codes:
        today = np.datetime64(day)
        return np.unique(self.codes[(self.added <= today) & (today < self.removed)])

    def expected_on(self, day: date, known_on: date) -> Codes:
        """The members on a later day, as far as the changes had been announced."""
        then, now = np.datetime64(day), np.datetime64(known_on)
        announced = self.announced <= now
        # One column serves both ends: a date after the addition announces the removal.
        joins = (self.added <= now + 1) | announced
        leaves = (self.removed <= now + 1) | (announced & (self.announced > self.added))
        inside = joins & (self.added <= then) & ~(leaves & (self.removed <= then))
        return np.unique(self.codes[inside])

    def leavers(self, after: date, through: date) -> Codes:
        """Those who left in the period, and are not back by its end."""
        left = (np.datetime64(after) < self.removed) & (self.removed <= np.datetime64(through))
        return np.setdiff1d(self.codes[left], self.on(through)) if left.any() else self.codes[:0]

    def change_days(self, after: date, through: date) -> list[date]:
        days = np.append(self.added, self.removed)
        return days[(np.datetime64(after) < days) & (days <= np.datetime64(through))].tolist()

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

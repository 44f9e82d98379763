"""An index's holdings at one moment, and the divisor that turns them into a level."""

from dataclasses import dataclass, field, replace
from datetime import date
from typing import NamedTuple

import numpy as np

from spcli.arrays import Bools, Codes, Floats
from spcli.sets import among


@dataclass(frozen=True)
class Holdings:
    codes: Codes  # ascending
    shares: Floats
    capping: Floats  # index shares over float shares, which a share update leaves as it is

    def where(self, keep: Bools) -> "Holdings":
        return Holdings(self.codes[keep], self.shares[keep], self.capping[keep])

    def without(self, codes: Codes) -> "Holdings":
        return self.where(~among(self.codes, codes))

    def over(self, others: "Holdings") -> "Holdings":
        """These, and those of the others that are not among them."""
        rest = others.without(self.codes)
        codes = np.concatenate((self.codes, rest.codes))
        order = codes.argsort()
        shares = np.concatenate((self.shares, rest.shares))[order]
        return Holdings(codes[order], shares, np.concatenate((self.capping, rest.capping))[order])


NOTHING = Holdings(np.array([], dtype=np.intp), np.array([]), np.array([]))


class SpinOff(NamedTuple):
    """A spun-off company that is in at a price of zero, or has just had its first close."""

    parent: int
    ex_date: date


@dataclass(frozen=True)
class Book:
    """For each holding, `closes` is its quote and `rates` converts it to the index's currency."""

    day: date
    holdings: Holdings
    closes: Floats
    rates: Floats
    divisor: float
    level: float  # the price level, before any rebasing
    spin_offs: dict[int, SpinOff] = field(default_factory=dict)
    final_prices: dict[int, float] = field(default_factory=dict)  # valued at these, and then out

    @property
    def values(self) -> Floats:
        return self.holdings.shares * self.closes * self.rates

    @property
    def value(self) -> float:
        return float(self.values.sum())

    @property
    def in_transit(self) -> Codes:
        """Held for a day or so, whatever the index's rules say."""
        return np.array([*self.spin_offs, *self.final_prices], dtype=np.intp)

    def position(self, code: int | None) -> int | None:
        codes = self.holdings.codes
        i = len(codes) if code is None else int(codes.searchsorted(code))
        return i if i < len(codes) and codes[i] == code else None

    def changed(self, i: int, shares: float, close: float) -> "Book":
        all_shares, closes = self.holdings.shares.copy(), self.closes.copy()
        all_shares[i], closes[i] = shares, close
        return replace(self, holdings=replace(self.holdings, shares=all_shares), closes=closes)

    def redivided(self) -> "Book":
        """With the divisor that leaves the level where it was."""
        return replace(self, divisor=self.value / self.level if self.level else 0.0)

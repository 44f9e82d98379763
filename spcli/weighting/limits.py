"""An index's limits on its weights, and how far each has been relaxed."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from spcli.arrays import Bools, Floats, Texts
from spcli.config.weighting import Relax, Weight
from spcli.errors import VerificationError
from spcli.numbers import money, percent
from spcli.sets import distinct
from spcli.weighting.programme import Polytope

PROMISED = 1e-8  # how closely published weights keep their limits
LIFTED = math.inf  # steps, for a limit that no longer applies


class GroupCap(NamedTuple):
    limit: str  # "sector", "country", "listing_country", or "cap" for a company's listings
    label: str
    members: Bools
    cap: float

    @property
    def name(self) -> str:
        return f"{'company' if self.limit == 'cap' else self.limit}:{self.label}"


@dataclass(frozen=True)
class Limits:
    """The arrays have an element per stock, and are there only where a limit needs them."""

    rule: Weight
    size: int
    labels: Mapping[str, Texts] = field(default_factory=dict)  # by group, and "company_id"
    bases: Mapping[str, Floats] = field(default_factory=dict)  # by limit: what its cap scales
    steps: Mapping[str, float] = field(default_factory=dict)

    @property
    def names(self) -> list[str]:
        caps = ("cap", "market_multiple", "liquidity_multiple", "basket")
        return [*(name for name in caps if getattr(self.rule, name)), *self.rule.groups]

    def relaxed(self, steps: Mapping[str, float]) -> "Limits":
        return replace(self, steps={**self.steps, **steps})

    def among(self, keep: Bools, floor: float) -> "Limits":
        return Limits(
            self.rule.replaced(floor=max(floor, self.rule.floor)),
            int(keep.sum()),
            {name: labels[keep] for name, labels in self.labels.items()},
            {name: bases[keep] for name, bases in self.bases.items()},
            self.steps,
        )

    def level(self, name: str) -> float:
        """A limit's figure, after its steps. For a group: that of one without a cap of its own."""
        rule, steps = self.rule, self.steps.get(name, 0)
        relax = rule.relax or Relax()
        if name == "basket":
            assert rule.basket
            return max(rule.basket.size - steps * rule.basket.step, 0.0)
        if name.endswith("multiple"):
            return getattr(rule, name).times + steps * relax.multiple_step
        caps: dict[str, float | None] = {"cap": rule.cap, **rule.group_caps}  # type: ignore[dict-item]
        return round((caps.get(name) or 1.0) + steps * relax.step, 12)

    def describe(self, name: str) -> str:
        level = self.level(name)
        if name == "basket":
            assert self.rule.basket
            return f"a basket of {self.rule.basket.currency} {money(level)}"
        if name.endswith("multiple"):
            return f"{level:g} times the {name.removesuffix('_multiple')} weight"
        whom = self.rule.cap_per if name == "cap" else name.replace("_", " ")
        own = self._country_caps() if name == "country" else {}
        exceptions = "".join(f" ({country} {percent(cap)})" for country, cap in own.items())
        return f"{percent(level)} per {whom}{exceptions}"

    @cached_property
    def stock_caps(self) -> dict[str, Floats]:
        caps = {}
        for name in self.names:
            if name in self.rule.groups or self.steps.get(name) == LIFTED:
                continue
            level = self.level(name)
            if name == "cap":
                caps[name] = np.maximum(level, self.bases.get(name, np.zeros(self.size)))
            elif name == "basket":
                caps[name] = self.bases[name] / level if level else np.ones(self.size)
            else:
                caps[name] = self.bases[name] * level
        return caps

    @cached_property
    def group_caps(self) -> list[GroupCap]:
        return [cap for cap in self._group_caps() if cap.cap < 1]

    @cached_property
    def polytope(self) -> Polytope:
        lower = np.full(self.size, self.rule.floor)
        upper = np.min([np.ones(self.size), *self.stock_caps.values()], axis=0)
        rows = np.array([np.ones(self.size), *(group.members for group in self.group_caps)])
        caps = np.array([1.0, *(group.cap for group in self.group_caps)])
        return Polytope(lower, np.maximum(upper, lower), rows, caps)  # the floor beats a cap

    def verify(self, weights: Floats) -> None:
        breach = self.polytope.violation(weights)
        if not breach <= PROMISED:
            raise VerificationError(f"The weights miss a limit by {breach:.1e}: none are published")

    def binding(self, weights: Floats) -> list[str]:
        """For each stock, the limits that hold it."""
        floor = self.rule.floor
        held = {"floor": (weights <= floor + PROMISED) & (floor > 0)}
        for name, caps in self.stock_caps.items():
            held[name] = (weights >= caps - PROMISED) & (caps >= floor)
        for group in self.group_caps:
            held[group.name] = group.members & (weights @ group.members >= group.cap - PROMISED)
        binding: list[list[str]] = [[] for _ in weights]
        for name, holds in held.items():
            for stock in np.flatnonzero(holds):
                binding[stock].append(name)
        return [", ".join(names) for names in binding]

    def _country_caps(self) -> dict[str, float]:
        extra = self.steps.get("country", 0) * (self.rule.relax or Relax()).step
        return {name: round(cap + extra, 12) for name, cap in self.rule.country_caps.items()}

    def _group_caps(self) -> Iterator[GroupCap]:
        for group in self.rule.groups:
            own = self._country_caps() if group == "country" else {}
            for label in distinct(self.labels[group]).tolist():
                cap = own.get(label, self.level(group))
                yield GroupCap(group, label, self.labels[group] == label, cap)
        if self.rule.cap_per == "company" and "cap" in self.stock_caps:
            companies, listings = np.unique(self.labels["company_id"], return_counts=True)
            for company in companies[listings > 1].tolist():
                members = self.labels["company_id"] == company
                yield GroupCap("cap", company, members, self.stock_caps["cap"][members].max())

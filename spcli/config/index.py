"""The kinds of index."""

from datetime import date as Date
from typing import Annotated, Literal

from spcli.config.overlays import Formula, Interest, Lag, Leg, Put, Variance, Variant, Yearly
from spcli.config.rule import Cap, Currency, Fraction, Many, Positive, Rule, Within
from spcli.config.schedule import CalendarRule, Reweighting, Schedule, ShareUpdates
from spcli.config.screens import Screens, Window
from spcli.config.selection import Score, Select
from spcli.config.universe import Maintenance, ProForma, Universe
from spcli.config.weighting import Weight


class Base(Rule):
    value: Positive = 100.0
    date: Date | None = None
    first_date: Date | None = None  # where the history starts, if not on the base date


class Index(Rule):
    name: str
    methodology: str = "custom"
    # The first is the currency of calculation, in which weights and divisor changes are given.
    currencies: Annotated[Many[Currency], Within(min_length=1)] = ("USD",)
    base: Base = Base()
    derived: dict[str, Variant] = {}  # noqa: RUF012

    @property
    def inputs(self) -> list[str]:
        """The universes, series and indices that it reads."""
        raise NotImplementedError

    def check(self) -> None:
        known = ["standard"]
        for name, variant in self.derived.items():
            if name in known:
                raise ValueError(f"derived: '{name}' names the index itself. Choose another name.")
            if variant.of not in known:
                raise ValueError(f"derived.{name}.of: should be one of {', '.join(known)}")
            if variant.hedge and variant.of != "standard":
                raise ValueError(f"derived.{name}: only the standard series can be hedged")
            known.append(name)


class StockIndex(Index):
    """An index that holds stocks, under a divisor."""

    universe: Annotated[Universe, Within(min_length=1)]
    maintenance: Maintenance = Maintenance()
    fixing: Literal["london", "sydney"] = "london"
    no_level_if_closed: Cap | None = None  # the weight on holiday at which a day has no level
    no_rebalance_if_closed: Cap | None = None  # and at which risk control on it does not trade

    @property
    def inputs(self) -> list[str]:
        return list(dict.fromkeys(source.of for source in self.universe))


class EquityIndex(StockIndex):
    """Selects and weights its own constituents."""

    kind: Literal["equity"] = "equity"
    calendar: CalendarRule = CalendarRule()
    schedule: Schedule
    share_updates: ShareUpdates | None = None
    reweighting: Reweighting | None = None
    pro_forma_universe: ProForma | None = None
    volatility: Window | None = None
    score: Score | None = None
    screens: Screens = Screens()
    select: Select
    weight: Weight

    def check(self) -> None:
        used = f"{self.select.measure} {self.weight.by}"
        screens = self.screens
        liquidity = screens.liquidity or screens.most_liquid
        needs = {
            "volatility": "volatility" in used and not self.volatility,
            "score": "score" in used and not self.score,
            "screens.liquidity": ("liquidity" in used or screens.one_listing) and not liquidity,
            "weight.minimum_variance": screens.price_history and not self.weight.minimum_variance,
            "screens.price_history": self.weight.minimum_variance and not screens.price_history,
            "weight.by: fmc": self.share_updates and self.weight.by != "fmc",
            "schedule.price": self.weight.by != "fmc" and not self.schedule.price,
        }
        if missing := [key for key, lacking in needs.items() if lacking]:
            raise ValueError(f"these rules need the key '{missing[0]}'")


class CompositeIndex(StockIndex):
    """Mirrors the holdings of other indices, or a part of them, on the dates of the first."""

    kind: Literal["composite"]


class SeriesIndex(Index):
    """An index that holds no stocks, but follows other series."""

    def check(self) -> None:
        if len(self.currencies) > 1:
            raise ValueError("currencies: an index of this kind has one. Make one index for each.")


class ManagedRiskIndex(SeriesIndex):
    """Fixed bonds, and as much equity as a volatility target and a put's delta allow."""

    kind: Literal["managed_risk"]
    equity: Leg
    bond: Leg
    rate: Interest
    bond_weight: Fraction
    target_volatility: Yearly
    max_leverage: Positive
    lag: Lag  # from the close that sets a weight to the day of the return that it earns
    variance: Variance
    put: Put

    @property
    def inputs(self) -> list[str]:
        return [self.equity.of, self.bond.of, self.rate.of]

    def check(self) -> None:
        if self.bond_weight > self.max_leverage:
            raise ValueError("bond_weight cannot be above max_leverage")
        if self.put.average_years * self.variance.days_a_year < 1:
            raise ValueError("put.average_years must come to a day or more")


class DerivedIndex(SeriesIndex, Formula):
    """A derived series as an index of its own."""

    kind: Literal["derived"]
    underlying: Leg

    @property
    def inputs(self) -> list[str]:
        return [self.underlying.of, *([self.rate.of] if self.rate else [])]

    def check(self) -> None:
        if self.base.first_date:
            raise ValueError("base.first_date does not apply: a derived series starts on its base")


KINDS: dict[str, type[Index]] = {
    "equity": EquityIndex,
    "composite": CompositeIndex,
    "managed_risk": ManagedRiskIndex,
    "derived": DerivedIndex,
}

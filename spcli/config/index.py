"""The kinds of index."""

from datetime import date as Date
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from spcli.config.rule import Cap, Currency, Many, Positive, Rule
from spcli.config.schedule import CalendarRule, Reweighting, Schedule, ShareUpdates
from spcli.config.screens import Screens, Window
from spcli.config.selection import Score, Select
from spcli.config.universe import Maintenance, ProForma, Universe
from spcli.config.weighting import Weight


class Base(Rule):
    value: Positive = 100
    date: Date | None = None
    first_date: Date | None = None  # where the history starts, if not on the base date


class Index(Rule):
    name: str
    methodology: str = "custom"
    # The first is the currency of calculation, in which weights and divisor changes are given.
    currencies: Annotated[Many[Currency], Field(min_length=1)] = ("USD",)
    base: Base = Field(default_factory=Base.model_construct)

    @property
    def inputs(self) -> list[str]:
        """The universes, series and indices that it reads."""
        raise NotImplementedError


class StockIndex(Index):
    """An index that holds stocks, under a divisor."""

    universe: Annotated[Universe, Field(min_length=1)]
    maintenance: Maintenance = Field(default_factory=Maintenance.model_construct)
    fixing: Literal["london", "sydney"] = "london"
    no_level_if_closed: Cap | None = None  # the weight on holiday at which a day has no level

    @property
    def inputs(self) -> list[str]:
        return list(dict.fromkeys(source.of for source in self.universe))


class EquityIndex(StockIndex):
    """Selects and weights its own constituents."""

    kind: Literal["equity"] = "equity"
    calendar: CalendarRule = Field(default_factory=CalendarRule.model_construct)
    schedule: Schedule
    share_updates: ShareUpdates | None = None
    reweighting: Reweighting | None = None
    pro_forma_universe: ProForma | None = None
    volatility: Window | None = None
    score: Score | None = None
    screens: Screens = Field(default_factory=Screens.model_construct)
    select: Select
    weight: Weight

    @model_validator(mode="after")
    def _measures_are_defined(self) -> Self:
        used = f"{self.select.measure} {self.weight.by}"
        screens = self.screens
        liquidity = screens.liquidity or screens.most_liquid
        needs = {
            "volatility": "volatility" in used and not self.volatility,
            "score": "score" in used and not self.score,
            "screens.liquidity": ("liquidity" in used or screens.one_listing) and not liquidity,
            "weight.minimum_variance": screens.price_history and not self.weight.minimum_variance,
            "screens.price_history": self.weight.minimum_variance and not screens.price_history,
            "schedule.price": self.weight.by != "fmc" and not self.schedule.price,
        }
        if missing := [key for key, lacking in needs.items() if lacking]:
            raise ValueError(f"these rules need the key '{missing[0]}'")
        return self


class CompositeIndex(StockIndex):
    """Mirrors the holdings of other indices, or a part of them, on the dates of the first."""

    kind: Literal["composite"]


KINDS: dict[str, type[Index]] = {"equity": EquityIndex, "composite": CompositeIndex}

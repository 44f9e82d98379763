"""Rules of the series that are made from other series."""

from datetime import date as Date
from typing import Annotated, Literal

from spcli.config.rule import Count, Currency, Exchange, Many, Positive, Rule, Within

ReturnType = Literal["PR", "TR", "NTR"]
Decay = Annotated[float, Within(gt=0, lt=1)]
Yearly = Annotated[float, Within(gt=0, lt=1)]  # a fraction, so that 15 for 15% is refused
Lag = Annotated[int, Within(ge=1, le=60)]
YearLength = Annotated[float, Within(ge=1, le=366)]

FORMULAS = ("leverage", "inverse", "excess_return", "decrement", "risk_control", "hedge")


class _Source(Rule):
    named_by = "of"


class Leg(_Source):
    """The series of that id in the data or, where there is none, the index of that id."""

    of: str
    currency: Currency | None = None  # of a series whose rows do not say, or the index's to take
    return_type: ReturnType = "TR"
    variant: str = "standard"
    calendar: Exchange | None = None  # on whose sessions a series has a level; else on weekdays


class Interest(_Source):
    """A series of rates in percent."""

    of: str
    days_a_year: YearLength = 360


class Variance(Rule):
    decays: tuple[Decay, Decay] = (0.94, 0.97)  # short and long
    seed_returns: Count = 60
    days_a_year: YearLength = 252


class Put(Rule):
    strike: Positive  # a multiple of the index's moving average
    maturity_years: Positive
    average_years: Positive


class RiskControl(Variance):
    target: Yearly
    max_leverage: Positive = 1.5
    windows: tuple[Count, Count] | None = None  # of simple averages, in place of the decays
    lag: Lag = 3  # from the day of a volatility to the day of the return that it scales

    def check(self) -> None:
        if self.windows and {"decays", "seed_returns"} & self.given:
            raise ValueError("give 'windows', or 'decays' and 'seed_returns', but not both")

    @property
    def returns_needed(self) -> int:
        """Up to the series' first day."""
        return (max(self.windows) if self.windows else self.seed_returns) + self.lag - 1


class Decrement(Rule):
    fee: Yearly | None = None
    points: Positive | None = None
    days_a_year: YearLength = 365

    def check(self) -> None:
        if (self.fee is None) == (self.points is None):
            raise ValueError("give either 'fee' or 'points'")


class Hedge(Rule):
    reset: Literal["monthly", "daily"]
    sized_a_day_early_from: Date = Date(2015, 3, 1)

    named_by = "reset"


class Formula(Rule):
    """How a derived series follows its underlying."""

    leverage: Positive | None = None
    inverse: Positive | None = None
    excess_return: bool = False
    decrement: Decrement | None = None
    risk_control: RiskControl | None = None
    hedge: Hedge | None = None
    rate: Interest | None = None

    def check(self) -> None:
        given = [key for key in FORMULAS if getattr(self, key)]
        if len(given) != 1:
            raise ValueError(f"a derived series takes exactly one of: {', '.join(FORMULAS)}")
        if self.rate and (self.decrement or self.hedge):
            raise ValueError(f"'{given[0]}' earns no interest, so 'rate' does not apply")
        if not self.rate and (self.excess_return or self.risk_control):
            raise ValueError(f"'{given[0]}' needs the key 'rate'")


class Start(Rule):
    value: Positive | None = None  # by default, the index's base value
    date: Date | None = None


class Variant(Formula):
    """A derived series that an index publishes beside its standard ones."""

    of: str = "standard"  # or a variant that is defined above this one
    currencies: Many[Currency] = ()  # by default, the index's first
    return_types: Many[ReturnType] = ()  # by default, all that the index has
    base: Start = Start()

"""Eligibility. The screens apply in the order of `Screens`, however the file lists them."""

from typing import Literal

from spcli.config.rule import (
    Amount,
    Cap,
    Count,
    Country,
    Currency,
    Exchange,
    Fraction,
    Many,
    Months,
    Region,
    Rule,
)

SecurityType = Literal[
    "common",
    "preferred",
    "preferred_fixed",
    "adr1",
    "adr2",
    "adr3",
    "gdr",
    "fund",
    "partnership",
    "convertible",
    "warrant",
]


class Window(Rule):
    """Calendar months, or sessions of the stock's exchange, ending on the reference date."""

    months: Months | None = None
    sessions: Count | None = None

    def check(self) -> None:
        if (self.months is None) == (self.sessions is None):
            raise ValueError("give either 'months' or 'sessions'")


class Countries(Rule):
    include: Many[Country] | None = None
    also: Many[Country] = ()  # adds to an inherited `include`
    exclude: Many[Country] = ()


class Exclude(Rule):
    exchanges: Many[Exchange] = ()
    security_types: Many[SecurityType] = ()
    flags: Many[Literal["st", "no_realtime"]] = ()


class DevelopedOnly(Rule):
    """Companies from these places count only through a listing in a developed market."""

    countries: Many[Country] = ()
    regions: Many[Region] = ()
    everywhere: bool = False
    except_countries: Many[Country] = ()
    except_exchanges: Many[Exchange] = ()
    not_types: Many[SecurityType] = ()


class Listing(Rule):
    currency: Currency | None = None
    countries: Many[Country] | None = None  # of the exchange
    foreign: Literal["any", "never", "developed", "developed_if_only_listing"] = "any"
    # Each under a name of its own, so that a config can add to those it extends.
    developed_only: dict[str, DevelopedOnly] = {}  # noqa: RUF012


class Bar(Rule):
    """A minimum, which may be lower for current constituents."""

    min: Amount
    current_min: Amount | None = None

    def check(self) -> None:
        # Easily done, by lowering an inherited `min` alone.
        if (self.current_min or 0) > self.min:
            raise ValueError("'current_min' is above 'min'. Lower it too, or set it to null.")


class ForeignRoom(Bar):
    countries: Many[Country]


class Size(Bar):
    currency: Currency


class ValueTraded(Rule):
    measure: Literal["advt", "mdvt", "total"]
    months: Months
    currency: Currency


class Liquidity(Bar, ValueTraded):
    pass


class DaysTraded(Rule):
    months: Months
    min: Count | None = None
    min_each_month: Count | None = None
    max_missed: Amount | None = None

    def check(self) -> None:
        if self.min is None and self.min_each_month is None and self.max_missed is None:
            raise ValueError("give 'min', 'min_each_month' or 'max_missed'")


class Capacity(Rule):
    coverage: Cap
    buffer: Fraction = 0


class MostLiquid(Rule):
    """The stocks with the highest ADV over index business days."""

    days: Count
    max_missing: Fraction
    count: Count
    buffer: Amount = 0


class PriceHistory(Rule):
    """Gaps and standstills in the window of the covariance."""

    max_missing: Fraction
    max_zero_returns: Fraction


class Screens(Rule):
    countries: Countries | None = None
    exclude: Exclude | None = None
    listing: Listing | None = None
    designated_listing: bool = False
    positive_float: bool = False
    foreign_room: ForeignRoom | None = None
    listed_for: Window | None = None
    days_traded: DaysTraded | None = None
    size: Size | None = None
    liquidity: Liquidity | None = None
    capacity: Capacity | None = None
    one_listing: Literal["most_liquid", "current_or_most_liquid"] | None = None
    most_liquid: MostLiquid | None = None
    price_history: PriceHistory | None = None

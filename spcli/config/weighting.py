"""Weighting schemes and their limits."""

from typing import Literal

from spcli.config.rule import (
    Cap,
    Count,
    Country,
    Currency,
    Fraction,
    Group,
    Many,
    Months,
    Positive,
    Rule,
)

Limit = Literal[
    "cap",
    "sector",
    "country",
    "listing_country",
    "market_multiple",
    "liquidity_multiple",
    "basket",
]


class MarketMultiple(Rule):
    """A cap at a multiple of the stock's FMC weight."""

    times: Positive
    of: Literal["universe", "eligible", "selected"]


class LiquidityMultiple(Rule):
    """A cap at a multiple of the stock's share of the selection's MDVT."""

    times: Positive
    months: Months
    max_ratio: Positive  # no stock counts as more liquid than this many times the least liquid


class Basket(Rule):
    """A cap at the stock's MDVT over the size of a basket to be traded in one day."""

    size: Positive
    currency: Currency
    months: Months
    step: Positive


class Relax(Rule):
    order: Many[Limit] = ()  # one by one, the first giving way first
    together: Many[Limit] = ()  # or all by the same number of steps
    step: Cap = 0.01
    multiple_step: Positive = 1

    def check(self) -> None:
        if self.order and self.together:
            raise ValueError("give 'order' or 'together', not both")


class MinimumVariance(Rule):
    returns: Count
    lead_lag_weight: Fraction
    country_series: Many[str]  # tried in turn, with XX for the country
    diversification: Positive | None = None  # H, in sum(w^2) = 1/H
    cut_off: Fraction = 0


class Weight(Rule):
    by: Literal[
        "equal",
        "fmc",
        "volatility",
        "inverse_volatility",
        "fmc_times_score",
        "fmc_times_inverted_score",
        "minimum_variance",
    ]
    minimum_variance: MinimumVariance | None = None
    floor: Fraction = 0
    cap: Cap | None = None
    cap_at_least_universe_weight: bool = False
    cap_per: Literal["security", "company"] = "security"
    market_multiple: MarketMultiple | None = None
    liquidity_multiple: LiquidityMultiple | None = None
    basket: Basket | None = None
    group_caps: dict[Group, Cap] = {}  # noqa: RUF012
    country_caps: dict[Country, Cap] = {}  # noqa: RUF012
    relax: Relax | None = None

    @property
    def groups(self) -> list[Group]:
        by_country: list[Group] = ["country"] if self.country_caps else []
        return sorted({*self.group_caps, *by_country})

    def check(self) -> None:
        if (self.by == "minimum_variance") != (self.minimum_variance is not None):
            raise ValueError("'by: minimum_variance' and the key 'minimum_variance' go together")
        if self.cap is not None and self.floor > self.cap:
            raise ValueError("'floor' is above 'cap'")

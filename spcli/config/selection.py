"""What eligible stocks are ranked by, and how many are taken."""

import math
from typing import Annotated, Literal

from spcli.config.rule import Amount, Cap, Count, Currency, Group, Many, Positive, Rule, Within

Measure = Literal["volatility", "score", "fmc", "liquidity"]
Ratio = Literal[
    "book_to_price",
    "earnings_to_price",
    "sales_to_price",
    "return_on_equity",
    "leverage",
    "accruals",
    "momentum",
]


class Momentum(Rule):
    """Month ends, counted back from the effective month."""

    from_months: Count = 14
    short_from_months: Count = 11
    to_months: Count = 2
    seek_days: Amount = 10
    min_days_traded: Amount = 0

    def check(self) -> None:
        if not self.from_months >= self.short_from_months > self.to_months:
            raise ValueError("'from_months', 'short_from_months' and 'to_months' must descend")


class Score(Rule):
    ratios: Annotated[Many[Ratio], Within(min_length=1)]
    winsorise: Annotated[float, Within(ge=0, lt=0.5)] = 0  # at each tail
    clip: Positive
    no_accruals_for: Many[str] = ()  # sectors
    momentum: Momentum | None = None


class Share(Rule):
    fraction: Cap
    of: Literal["eligible", "universe"] = "eligible"
    round: Literal["nearest", "up"] = "nearest"


class Buffer(Rule):
    """Ranks up to `enter` are in, then current constituents up to `stay`, then the rest."""

    enter: Amount
    stay: Positive
    of: Literal["count", "eligible"] = "count"

    def check(self) -> None:
        if self.enter > min(self.stay, 1):
            raise ValueError("'enter' is a fraction, such as 0.8, and no larger than 'stay'")


class Coverage(Rule):
    """Stocks are added by rank until they hold this share of the universe's FMC."""

    target: Cap
    each_country: bool = False
    enter: Cap | None = None
    stay: Cap | None = None

    def check(self) -> None:
        if (self.enter is None) != (self.stay is None):
            raise ValueError("'enter' and 'stay' go together")
        if self.enter and self.stay and not self.enter <= self.target <= self.stay:
            raise ValueError("'target' must lie between 'enter' and 'stay'")


class Tier(Rule):
    market_above: Amount | None = None  # the country's full market capitalisation
    market_from: Amount | None = None  # the same, where the figure itself is in the tier
    min_fmc: Amount
    min_value_traded: Amount
    min_days_traded: Amount
    days_suffice: bool = False  # otherwise days traded admit a stock only to reach the coverage
    thin_value_traded: Amount | None = None  # at or below this, a stock is outside the coverage
    thin_days_traded: Amount | None = None  # below this, likewise

    @property
    def floor(self) -> float:
        """The smallest market in the tier."""
        if self.market_above is None:
            return self.market_from or 0.0
        return math.nextafter(self.market_above, math.inf)

    def check(self) -> None:
        if (self.market_above is None) == (self.market_from is None):
            raise ValueError("give either 'market_above' or 'market_from'")


class Tiers(Rule):
    """Each country is selected alone, under the bars of its market's size."""

    currency: Currency
    coverage: Cap
    current_fraction: Cap  # of the size and liquidity bars
    levels: Many[Tier]

    def check(self) -> None:
        floors = [tier.floor for tier in self.levels]
        if not floors or floors != sorted(floors, reverse=True):
            raise ValueError("list the 'levels' from the largest markets to the smallest")


class Select(Rule):
    """With no count, coverage or tiers, every eligible stock is selected."""

    lowest: Measure | None = None
    highest: Measure | None = None
    count: Count | None = None  # beside `share` or `coverage`, a minimum
    share: Share | None = None
    buffer: Buffer | None = None
    max_per: dict[Group, Count] = {}  # noqa: RUF012
    coverage: Coverage | None = None
    tiers: Tiers | None = None

    @property
    def measure(self) -> Measure | None:
        return self.lowest or self.highest

    def check(self) -> None:
        if self.lowest and self.highest:
            raise ValueError("give 'lowest' or 'highest', not both")
        if not self.measure:
            raise ValueError("give 'lowest' or 'highest', with the measure to rank by")
        if self.tiers and (self.count or self.share or self.coverage or self.max_per):
            raise ValueError("'tiers' selects on its own, without a count, coverage or quota")
        if self.buffer and not (self.count or self.share):
            raise ValueError("'buffer' needs a 'count' or a 'share'")
        if self.buffer and self.coverage and self.coverage.enter:
            raise ValueError("give the buffer by rank or by coverage, not both")

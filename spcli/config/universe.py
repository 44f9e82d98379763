"""Where an index finds its candidates."""

from typing import Literal

from spcli.config.rule import Country, Exchange, Many, Month, Region, Rule


class Source(Rule):
    """A universe of the `membership` table or another index, or a part of one."""

    named_by = "of"

    of: str
    countries: Many[Country] | None = None
    regions: Many[Region] | None = None
    except_countries: Many[Country] = ()
    exchanges: Many[Exchange] | None = None
    developed_listings: bool = False
    whole_calendar: bool = False  # a part that keeps the days of the whole universe
    optional: bool = False  # if the data lacks it, go on with a notice


Universe = Many[Source]


class Maintenance(Rule):
    """What happens between rebalances."""

    # `weight` keeps a stock's value through a rights issue; `market_cap` takes up the new shares.
    rights: Literal["weight", "market_cap"] = "weight"
    spin_offs: Literal["remove", "hold", "keep_if_eligible", "reinvest_in_parent"] = "remove"
    acquirer_gains_shares: bool = False
    leavers: Literal["remove", "hold"] = "remove"  # those who leave the universe


class ProForma(Rule):
    """Select from the universe as it will be, as far as its changes are announced."""

    at: Literal["effective_close", "next_open"]
    months: Many[Month] = tuple(range(1, 13))

"""The keys of the sample's recipe. Volatilities, drifts and turnover are annual."""

from datetime import date
from pathlib import Path
from typing import Literal
from zlib import crc32

import numpy as np
import yaml

from spcli.config.rule import Rule
from spcli.config.validation import validated


class Factors(Rule):
    """The volatility of each kind of common factor, and the world's drift outside episodes."""

    world: float
    country: float
    sector: float
    drift: float
    country_lag: float  # the part of a country's own move that arrives a day late


class Episode(Rule):
    """A stretch in which the world's factor, or a country's, gains a set amount."""

    first: date
    last: date
    gain: float
    turbulence: float = 1  # multiplies the factor's volatility
    country: str | None = None


class Sector(Rule):
    share: float  # of the companies, relative to the other sectors
    risk: float  # multiplies a stock's volatility
    noun: str  # ends a company's name


class Exchange(Rule):
    currency: str
    holidays: tuple[str, ...] = ()


class Batch(Rule):
    """Listings that are drawn alike, the largest first."""

    pool: str
    exchange: str
    count: int
    country: str | None = None  # of domicile; by default the exchange's
    currency: str | None = None  # by default the exchange's
    type: str = "common"
    flags: str = ""
    second_listing_of: str | None = None  # the largest companies of the pool on that exchange
    early: bool = False  # priced from `early_day`
    size: float = 3000  # median float capitalisation on the anchor day, in US$ millions
    spread: float = 0.8  # standard deviation of its logarithm
    price: float = 25  # median, in US$
    iwf: float = 0.75
    turnover: float = 0.8  # value traded over float capitalisation
    trades: float = 1  # the share of sessions in which the median stock trades
    volatility: float = 0.24  # the median stock's own, beside the common factors
    beta: float = 1
    dividends: int = 2  # payments a year
    foreign_room: bool = False


class Fate(Rule):
    kind: Literal[
        "split",
        "special_dividend",
        "rights",
        "spin_off",
        "merger",
        "delisting",
        "ipo",
        "suspension",
        "sector_change",
        "dollar_dividends",
        "dollar_accounts",
        "thin",  # trades on few days
        "sticky",  # trades, but mostly at an unchanged price
        "zero_float",
        "no_sector",
        "no_shares",
        "no_fundamentals",
    ]
    count: int
    ratio: float | None = None
    part: float | None = None  # of the previous close: paid out, subscribed, or spun off
    pools: tuple[str, ...] = ()  # by default any


class Domiciles(Rule):
    countries: tuple[str, ...] = ()  # by default all
    without: tuple[str, ...] = ()


class Universe(Domiciles):
    of: tuple[str, ...]
    exchanges: tuple[str, ...] = ()
    screen: str | None = None
    skip: int = 0  # leaves out this many of the largest
    largest: int | None = None
    early: bool = False
    reviewed: bool = True  # otherwise a listing joins on its first day


class EquitySeries(Domiciles):
    universe: str
    currency: str = "USD"


class BondSeries(Rule):
    exchange: str  # has a value on this exchange's sessions
    currency: str
    volatility: float
    drift: float


class RateSeries(Rule):
    exchange: str
    currency: str
    steps: dict[date, float]  # percent, from each day on


class Recipe(Rule):
    seed: int
    first_day: date
    early_day: date  # the start of rates, series and whatever is marked `early`
    anchor_day: date  # on which sizes, prices and exchange rates are as given
    last_day: date
    factors: Factors
    lags: dict[str, float]  # by region: the part of the world's move that arrives a day late
    episodes: tuple[Episode, ...]
    sectors: dict[str, Sector]
    syllables: tuple[tuple[str, ...], ...]
    currencies: dict[str, tuple[float, float, float]]
    sydney_fixings: tuple[str, ...]
    holidays: dict[str, tuple[date | str, ...]]  # dates, or MM-DD for every year
    invented_holidays: int  # for each calendar, over all the years
    exchanges: dict[str, Exchange]
    batches: tuple[Batch, ...]
    fates: tuple[Fate, ...]
    review_months: tuple[int, ...]
    screens: dict[str, float]  # the share of companies that pass
    universes: dict[str, Universe]
    fundamentals: tuple[str, ...]  # the universes whose members report
    equity_series: dict[str, EquitySeries]
    bond_series: dict[str, BondSeries]
    rate_series: dict[str, RateSeries]

    def random(self, purpose: str) -> np.random.Generator:
        """A stream for each purpose, so that a change to one leaves the others as they were."""
        return np.random.default_rng([self.seed, crc32(purpose.encode())])


def read_recipe(path: Path) -> Recipe:
    loader = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
    keys = yaml.load(path.read_bytes(), loader)
    batches = [
        {"pool": name, **pool.get("defaults", {}), **batch}
        for name, pool in keys.pop("pools").items()
        for batch in pool["batches"]
    ]
    return validated(Recipe, keys | {"batches": batches})

"""The factor model: what a holding of each security is worth, before any corporate action."""

import numpy as np

from spcli.arrays import Floats
from spcli.days import DAY
from spcli.market.geography import Geography
from spcli.sample.currencies import Currencies
from spcli.sample.listings import Listings
from spcli.sample.recipe import Episode, Recipe
from spcli.sample.timeline import WEEKDAYS_A_YEAR, Timeline


def total_returns(
    recipe: Recipe,
    timeline: Timeline,
    listings: Listings,
    currencies: Currencies,
    geography: Geography,
) -> Floats:
    """In local currency, 1 on the anchor day, whether or not the security trades."""
    risk = np.array([sector.risk for sector in recipe.sectors.values()])[listings.sector]
    risk *= listings.scatter("risk", 0.25)
    own = listings.given("volatility") * risk * listings.scatter("volatility", 0.12)
    beta = listings.given("beta") * risk

    regions, region = np.unique(
        geography.regions(listings.listing_country, recipe.last_day), return_inverse=True
    )
    world = _factor(recipe, timeline, None)
    by_region = np.column_stack(
        [_lagged(world, timeline, recipe.lags.get(name, 0.0)) for name in regions.tolist()]
    )
    countries, country = np.unique(listings.country, return_inverse=True)
    by_country = np.column_stack([_factor(recipe, timeline, name) for name in countries.tolist()])
    by_sector = timeline.shocks(recipe.random("industries"), len(recipe.sectors))
    by_sector *= recipe.factors.sector

    moves = timeline.shocks(recipe.random("stocks"), len(listings))
    moves *= own
    drag = own**2 / (2 * WEEKDAYS_A_YEAR)  # so that a volatile stock earns no more on average
    # A day at a time stays in the processor's cache, and needs no second grid.
    for row in np.flatnonzero(timeline.weekday):
        common = by_country[row, country] + by_sector[row, listings.sector]
        moves[row] += beta * by_region[row, region] + common - drag
    # A stock reopens near its last price, lest the jump look like an error in the data.
    moves[:, listings.fated("suspension")] *= np.where(listings.suspended(), 0.2, 1)

    growth = timeline.growth(moves)
    _track_first_listings(growth, recipe, timeline, listings, currencies)
    return growth


def _lagged(today: Floats, timeline: Timeline, lag: float) -> Floats:
    """Part of each move arrives the next weekday, as it does in a market that closes early."""
    yesterday = np.zeros_like(today)
    yesterday[timeline.weekday] = np.append(0, today[timeline.weekday][:-1])
    return (1 - lag) * today + lag * yesterday


def _factor(recipe: Recipe, timeline: Timeline, country: str | None) -> Floats:
    moves = timeline.shocks(recipe.random(f"factor {country}"), 1)[:, 0]
    if country:
        moves = _lagged(recipe.factors.country * moves, timeline, recipe.factors.country_lag)
    else:
        moves *= recipe.factors.world
        moves += timeline.weekday * recipe.factors.drift / WEEKDAYS_A_YEAR
    for episode in recipe.episodes:
        if episode.country == country:
            _steer(moves, timeline, episode)
    return moves


def _steer(moves: Floats, timeline: Timeline, episode: Episode) -> None:
    rows = np.arange(timeline.row(episode.first), timeline.row(episode.last + DAY))
    rows = rows[timeline.weekday[rows]]
    noise = moves[rows] - moves[rows].mean()
    moves[rows] = episode.turbulence * noise + np.log1p(episode.gain) / len(rows)


def _track_first_listings(
    growth: Floats, recipe: Recipe, timeline: Timeline, listings: Listings, currencies: Currencies
) -> None:
    """A second listing is worth the first at the day's exchange rate, give or take a little."""
    second = np.flatnonzero(listings.company != listings.all)
    first = listings.company[second]
    rate = currencies.per_usd(listings.currency[second])
    rate /= currencies.per_usd(listings.currency[first])
    premium = recipe.random("premiums").normal(1, 0.003, rate.shape)
    growth[:, second] = growth[:, first] * premium * rate / rate[timeline.anchor]

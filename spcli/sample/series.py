"""Index levels and interest rates."""

import numpy as np
import polars as pl

from spcli.arrays import Bools, Floats
from spcli.sample.currencies import Currencies
from spcli.sample.listings import Listings
from spcli.sample.recipe import Recipe
from spcli.sample.timeline import WEEKDAYS_A_YEAR, Timeline
from spcli.sample.universes import Universes

_FIRST_LEVEL = 1000


def series_table(
    recipe: Recipe,
    timeline: Timeline,
    listings: Listings,
    currencies: Currencies,
    universes: Universes,
    growth: Floats,
) -> pl.DataFrame:
    def rows(name: str, values: Floats, days: Bools, currency: str) -> pl.DataFrame:
        table = pl.DataFrame({"date": timeline.days, "value": values.round(3)})
        return table.filter(days).with_columns(series_id=pl.lit(name), currency=pl.lit(currency))

    parts = []
    in_dollars = currencies.per_usd(listings.currency)
    np.divide(growth, in_dollars, out=in_dollars)
    daily = in_dollars[1:] / in_dollars[:-1]
    daily *= listings.size
    for name, equity in recipe.equity_series.items():
        # The universe's first members, at constant weights.
        held = universes.members[equity.universe][0] & universes.domiciled(equity)
        worth = np.append(1, daily.sum(axis=1, where=held) / listings.size[held].sum()).cumprod()
        worth *= currencies.per_usd(np.array([equity.currency]))[:, 0]
        exchanges, counts = np.unique(listings.exchange[held], return_counts=True)
        days = timeline.sessions[exchanges[counts.argmax()]]
        if len(np.unique(listings.country[held])) > 1:  # no one market's holidays stop it
            days = np.any([timeline.sessions[e] for e in exchanges], axis=0) & timeline.weekday
        parts.append(rows(name, _FIRST_LEVEL * worth / worth[0], days, equity.currency))
    for name, bond in recipe.bond_series.items():
        moves = bond.volatility * timeline.shocks(recipe.random(name), 1)[:, 0]
        worth = timeline.growth(moves + timeline.weekday * bond.drift / WEEKDAYS_A_YEAR)
        levels = _FIRST_LEVEL * worth / worth[0]
        parts.append(rows(name, levels, timeline.sessions[bond.exchange], bond.currency))
    for name, rate in recipe.rate_series.items():
        percent = np.full(len(timeline), np.nan)
        for day, value in sorted(rate.steps.items()):
            percent[timeline.row(day) :] = value
        parts.append(rows(name, percent, timeline.sessions[rate.exchange], rate.currency))
    return pl.concat(parts)

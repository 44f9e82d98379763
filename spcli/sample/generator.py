"""From the recipe to the tables of a data folder."""

import numpy as np
import polars as pl

from spcli.market.geography import Geography
from spcli.market.schema import TABLES
from spcli.sample.accounts import fundamentals_table, shares_table
from spcli.sample.actions import actions_table
from spcli.sample.currencies import Currencies
from spcli.sample.listings import Listings
from spcli.sample.recipe import Recipe
from spcli.sample.returns import total_returns
from spcli.sample.series import series_table
from spcli.sample.timeline import Timeline
from spcli.sample.trading import Trading
from spcli.sample.universes import Universes


def generate(recipe: Recipe) -> dict[str, pl.DataFrame]:
    geography = Geography(None)
    timeline = Timeline(recipe, geography)
    currencies = Currencies(recipe, timeline)
    listings = Listings(recipe, timeline, geography)
    growth = total_returns(recipe, timeline, listings, currencies, geography)
    trading = Trading(recipe, timeline, listings, currencies, growth)
    universes = Universes(recipe, timeline, listings, growth)
    reporting = np.any([universes.members[name] for name in recipe.fundamentals], axis=(0, 1))
    tables = {
        "securities": listings.table(),
        "shares": shares_table(recipe, timeline, listings, trading),
        "membership": universes.table(),
        "actions": actions_table(timeline, listings, trading, currencies),
        "fx": currencies.table(),
        "fundamentals": fundamentals_table(
            recipe, timeline, listings, trading, currencies, np.asarray(reporting)
        ),
        "series": series_table(recipe, timeline, listings, currencies, universes, growth),
        "holidays": timeline.holidays_table(),
    }
    # Prices come in order of date, so that a reader can skip whole row groups.
    return {"prices": trading.table()} | {name: _tidy(name, rows) for name, rows in tables.items()}


def _tidy(name: str, rows: pl.DataFrame) -> pl.DataFrame:
    table = TABLES[name]
    return rows.select(column for column in table.schema if column in rows).sort(table.key)

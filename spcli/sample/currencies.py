"""Exchange rates: random walks that drift with the interest differential."""

import numpy as np
import polars as pl

from spcli.arrays import Floats, Texts
from spcli.market.fx import major_unit
from spcli.sample.recipe import Recipe
from spcli.sample.timeline import WEEKDAYS_A_YEAR, Timeline

_DIGITS = 6


class Currencies:
    def __init__(self, recipe: Recipe, timeline: Timeline) -> None:
        self._recipe, self._timeline = recipe, timeline
        self._names = list(recipe.currencies)
        level, volatility, self._carry = np.array(list(recipe.currencies.values())).T
        shocks = timeline.shocks(recipe.random("fx"), len(level) + 1)
        # The last column is the dollar's own move, which all the others share.
        moves = volatility * (0.8 * shocks[:, :-1] + 0.6 * shocks[:, -1:])
        moves += np.outer(timeline.weekday, self._carry / WEEKDAYS_A_YEAR)
        self._per_usd = level * timeline.growth(moves)

    def on_anchor(self, currencies: Texts) -> Floats:
        distinct, column = np.unique(currencies, return_inverse=True)
        return self.per_usd(distinct)[self._timeline.anchor, column]

    def per_usd(self, currencies: Texts) -> Floats:
        """A row per day and a column for each of the currencies, which may be minor units."""
        distinct, column = np.unique(currencies, return_inverse=True)
        majors, units = zip(*map(major_unit, distinct.tolist()), strict=True)
        rates = self._per_usd[:, [self._names.index(name) for name in majors]] * units
        return rates.take(column, axis=1)

    def table(self) -> pl.DataFrame:
        london = self._per_usd[self._timeline.weekday]
        # Sydney fixes some ten hours earlier, with part of the day's move still to come.
        sydney = london - 0.4 * np.diff(london, axis=0, prepend=london[:1])
        fixings = [self._rows(name, "london", london) for name in self._names]
        fixings += [self._rows(name, "sydney", sydney) for name in self._recipe.sydney_fixings]
        return pl.concat(fixings).with_columns(pl.col(pl.Float64).round_sig_figs(_DIGITS))

    def _rows(self, currency: str, fixing: str, rates: Floats) -> pl.DataFrame:
        column = self._names.index(currency)
        return pl.DataFrame(
            {
                "date": self._timeline.days[self._timeline.weekday],
                "per_usd": rates[:, column],
                "forward_1m": rates[:, column] * (1 + self._carry[column] / 12),
            }
        ).with_columns(currency=pl.lit(currency), fixing=pl.lit(fixing))

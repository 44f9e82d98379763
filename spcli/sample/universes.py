"""Membership: universes are drawn from the pools, and ranked by size at each review."""

import numpy as np
import polars as pl

from spcli.arrays import Bools, Floats, Ints, ranks
from spcli.days import Days
from spcli.sample.listings import Listings
from spcli.sample.recipe import Domiciles, Recipe, Universe
from spcli.sample.timeline import Timeline

_DAYS_OF_NOTICE = 17  # before Ossiam's observation date, which is 14 days ahead
_RANK_FOLLOWS_PRICE = 0.6  # under 1, to keep turnover as low as a buffer would
_NEVER = np.datetime64("NaT", "D")


class Universes:
    """`members` has a row for each period: the one before the first review, and one after each."""

    def __init__(
        self, recipe: Recipe, timeline: Timeline, listings: Listings, growth: Floats
    ) -> None:
        self._recipe, self._timeline, self._listings = recipe, timeline, listings
        self._starts = np.append(timeline.days[0], _reviews(recipe))
        decided = np.searchsorted(timeline.days, self._starts - _DAYS_OF_NOTICE)
        self._sizes = listings.size * growth[decided] ** _RANK_FOLLOWS_PRICE
        listed = listings.listed(np.maximum(decided, timeline.row(recipe.first_day) + 5))
        pools = listings.given("pool")
        self.members = {name: listed & (pools == name) for name in np.unique(pools).tolist()}
        for name, universe in recipe.universes.items():
            self.members[name] = self._drawn(universe)

    def domiciled(self, rule: Domiciles) -> Bools:
        country = self._listings.country
        inside = np.isin(country, rule.countries) | (not rule.countries)
        return inside & ~np.isin(country, rule.without)

    def table(self) -> pl.DataFrame:
        return pl.concat(
            self._spells(name, universe).with_columns(universe=pl.lit(name))
            for name, universe in self._recipe.universes.items()
        )

    def _drawn(self, universe: Universe) -> Bools:
        inside = np.any([self.members[name] for name in universe.of], axis=0)
        inside &= self.domiciled(universe)
        if universe.exchanges:
            inside &= np.isin(self._listings.exchange, universe.exchanges)
        if universe.screen:
            inside &= self._listings.chance(universe.screen) < self._recipe.screens[universe.screen]
        if universe.largest:
            places = np.array(list(map(ranks, -self._sizes, inside))) - universe.skip
            inside = (places > 0) & (places <= universe.largest)
        return inside

    def _spells(self, name: str, universe: Universe) -> pl.DataFrame:
        listings, days = self._listings, np.append(self._timeline.days, _NEVER)
        if universe.reviewed:
            codes, added, removed = self._reviewed(self.members[name])
        else:
            codes = np.flatnonzero(np.isin(listings.given("pool"), universe.of))
            added, removed = days[listings.first[codes]], np.full(len(codes), _NEVER)
        opening = np.datetime64(
            self._recipe.early_day if universe.early else self._recipe.first_day
        )
        added = np.maximum(added, opening)
        ended = days[listings.end[codes]]
        reviewed_out = ~np.isnat(removed) & ~(ended <= removed)
        # The one column announces a spell's end if a review ends it, and otherwise its start.
        change = np.select(
            [reviewed_out, (added > opening) & universe.reviewed], [removed, added], _NEVER
        )
        removed = np.fmin(removed, ended)
        return pl.DataFrame(
            {
                "security_id": listings.ids[codes],
                "added": added,
                "removed": removed,
                "announced": change - _DAYS_OF_NOTICE,
            }
        ).filter(~(removed <= added))

    def _reviewed(self, members: Bools) -> tuple[Ints, Days, Days]:
        changes = np.diff(members.T.astype(np.int8), prepend=0, append=0)
        codes, joined = np.nonzero(changes > 0)
        _, left = np.nonzero(changes < 0)
        return codes, self._starts[joined], np.append(self._starts, _NEVER)[left]


def _reviews(recipe: Recipe) -> Days:
    """The Monday after the third Friday of each review month."""
    months = np.arange(np.datetime64(recipe.early_day, "M"), np.datetime64(recipe.last_day, "M"))
    months = months[np.isin(months.astype(np.intp) % 12 + 1, recipe.review_months)]
    return np.busday_offset(months.astype("datetime64[D]"), 2, "forward", weekmask="Fri") + 3

"""The securities: who they are, how large, and what befalls each."""

from collections import Counter
from itertools import product
from statistics import NormalDist
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import NDArray

from spcli.arrays import Bools, Floats, Ints, Texts
from spcli.market.geography import Geography
from spcli.sample.recipe import Batch, Recipe
from spcli.sample.timeline import Timeline

_SMALLEST_BATCH_WITH_FATES = 14  # a smaller one may be all that a country's index has
_SUSPENDED_ROWS = (15, 110)
_QUIET_ROWS = 20  # no event falls this near either end of the data


class Listings:
    """Arrays with an element per security, in the order of the recipe."""

    def __init__(self, recipe: Recipe, timeline: Timeline, geography: Geography) -> None:
        self._recipe, self._timeline = recipe, timeline
        counts = [batch.count for batch in recipe.batches]
        self.batch = np.repeat(np.arange(len(counts)), counts)
        self.all = np.arange(len(self.batch))
        # The largest of a batch never misses a session, so that its exchange always has prices.
        self.leads = np.diff(self.batch, prepend=-1) > 0
        self.company = np.concatenate([self._companies(batch) for batch in recipe.batches])
        self.company = np.where(self.company < 0, self.all, self.company)

        self.exchange: Texts = self.given("exchange")
        self.listing_country = geography.listing_countries(self.exchange)
        self.country = self._given_or("country", self.listing_country)[self.company]
        quoted = [recipe.exchanges[name].currency for name in self.exchange.tolist()]
        self.currency = self._given_or("currency", np.array(quoted))
        self.ids = _numbered(self.country)
        self.open: Bools = np.column_stack(
            [timeline.sessions[batch.exchange] for batch in recipe.batches]
        ).take(self.batch, axis=1)

        shares = np.array([sector.share for sector in recipe.sectors.values()])
        sectors = recipe.random("sectors").choice(len(shares), len(self), p=shares / shares.sum())
        self.sector: Ints = sectors[self.company]
        self.size = self._sizes(counts)
        self.iwf = np.clip(self.given("iwf") * self.scatter("iwf", 0.2), 0.1, 1).round(2)
        self._deal_fates()
        self._date_lives()

    def __len__(self) -> int:
        return len(self.batch)

    def given(self, key: str) -> NDArray[Any]:
        """A key of each security's batch."""
        return np.array([getattr(batch, key) for batch in self._recipe.batches])[self.batch]

    def scatter(self, purpose: str, spread: float) -> Floats:
        """A multiplier around 1 for each company, without wild outliers."""
        draws = self._recipe.random(purpose).standard_normal(len(self))
        return np.exp(spread * draws.clip(-2.5, 2.5))[self.company]

    def chance(self, purpose: str) -> Floats:
        """A number between 0 and 1 for each company."""
        return self._recipe.random(purpose).random(len(self))[self.company]

    def fated(self, *kinds: str) -> Ints:
        return np.flatnonzero(np.isin(self.fate, kinds))

    def listed(self, rows: Ints) -> Bools:
        return (self.first <= rows[:, None]) & (rows[:, None] < self.end)

    def suspended(self) -> Bools:
        """A row per day, and a column for each security that is fated to a suspension."""
        codes = self.fated("suspension")
        lengths = self._recipe.random("suspensions").integers(*_SUSPENDED_ROWS, len(codes))
        since = np.arange(len(self._timeline))[:, None] - self.event[codes]
        return (since >= 0) & (since < lengths)

    def next_session(self, rows: Ints, codes: Ints) -> Ints:
        """For each security, its exchange's first session on or after the row."""
        ahead = np.minimum(rows[:, None] + np.arange(10), len(self._timeline) - 1)
        return rows + self.open[ahead, codes[:, None]].argmax(axis=1)

    def table(self) -> pl.DataFrame:
        sectors = np.array(list(self._recipe.sectors))
        table = pl.DataFrame(
            {
                "security_id": self.ids,
                "name": self._names(),
                "country": self.country,
                "exchange": self.exchange,
                "currency": self.currency,
                "sector": np.where(self.fate == "no_sector", "", sectors[self.sector]),
                "company_id": self.ids[self.company],
                "designated_listing": self.company == self.all,
                "security_type": self.given("type"),
                "flags": self.given("flags"),
            }
        ).with_columns(pl.col("sector", "flags").replace("", None))
        moved = self.fated("sector_change")
        later = table[moved].with_columns(
            sector=pl.Series(np.roll(sectors, 1)[self.sector[moved]]),
            valid_from=pl.Series(self._timeline.days[self.event[moved]]),
        )
        return pl.concat([table, later], how="diagonal")

    def _given_or(self, key: str, default: Texts) -> Texts:
        given = np.array([value or "" for value in self.given(key).tolist()])
        return np.where(given == "", default, given)

    def _companies(self, batch: Batch) -> Ints:
        """The first listing of each company, or -1 where this is it."""
        if batch.second_listing_of is None:
            return np.full(batch.count, -1)
        home = [(other.pool, other.exchange) for other in self._recipe.batches].index(
            (batch.pool, batch.second_listing_of)
        )
        return np.flatnonzero(self.batch == home)[: batch.count]

    def _sizes(self, counts: list[int]) -> Floats:
        """Evenly spaced quantiles, so that a market's total does not hang on luck."""
        quantile = NormalDist().inv_cdf
        scores = np.array([-quantile((i + 0.5) / count) for count in counts for i in range(count)])
        sizes = 1e6 * self.given("size") * np.exp(self.given("spread") * scores)
        return np.where(self.company == self.all, sizes, 0.4 * sizes[self.company])

    def _deal_fates(self) -> None:
        random = self._recipe.random("fates")
        self.fate: Texts = np.full(len(self), "", dtype="U20")
        self.ratio, self.part = np.full((2, len(self)), np.nan)
        self.partner = np.full(len(self), -1)  # the acquirer, or the company spun off
        free = ~self.leads & (self.given("count") >= _SMALLEST_BATCH_WITH_FATES)
        free &= np.bincount(self.company)[self.company] == 1
        for fate in self._recipe.fates:
            allowed = free & np.isin(self.given("pool"), fate.pools) if fate.pools else free
            codes = random.choice(self.all[allowed], fate.count, replace=False)
            free[codes] = False
            self.fate[codes] = fate.kind
            self.ratio[codes], self.part[codes] = np.array([fate.ratio, fate.part], dtype=float)
            if fate.kind == "spin_off" or (fate.kind == "merger" and fate.part != 1):
                for code in codes:
                    peers = self.all[free & (self.batch == self.batch[code])]
                    self.partner[code] = peers[-1 if fate.kind == "spin_off" else 0]
                    free[self.partner[code]] = False

    def _date_lives(self) -> None:
        """Rows: each fate's `event`, the `first` with a price, and the `end` after the last."""
        timeline = self._timeline
        start = timeline.row(self._recipe.first_day)
        rows = self._recipe.random("events").integers(
            start + _QUIET_ROWS, len(timeline) - _QUIET_ROWS, len(self)
        )
        self.event = self.next_session(rows, self.all)
        self.first = self.next_session(np.where(self.given("early"), 0, start), self.all)
        floated, parents = self.fated("ipo"), self.fated("spin_off")
        self.first[floated] = self.event[floated]
        self.first[self.partner[parents]] = self.event[parents]
        self.end = np.where(np.isin(self.fate, ("merger", "delisting")), self.event, len(timeline))

    def _names(self) -> list[str]:
        stems = ["".join(parts) for parts in product(*self._recipe.syllables)]
        drawn = self._recipe.random("names").choice(stems, len(self), replace=False)[self.company]
        nouns = np.array([sector.noun for sector in self._recipe.sectors.values()])[self.sector]
        return [f"{stem} {noun}" for stem, noun in zip(drawn, nouns, strict=True)]


def _numbered(countries: Texts) -> Texts:
    seen: Counter[str] = Counter()
    ids = []
    for country in countries.tolist():
        seen[country] += 1
        ids.append(f"{country}{seen[country]:04d}")
    return np.array(ids)

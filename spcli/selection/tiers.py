"""Each country selected alone, under the size and liquidity bars of its market's tier."""

import numpy as np

from spcli.arrays import Bools, Floats, Ints, group_totals
from spcli.config.selection import Tiers
from spcli.measures.liquidity import annual_value_traded, traded, trailing_days
from spcli.measures.size import market_caps
from spcli.numbers import percent
from spcli.selection.bars import against, enough_money
from spcli.selection.pool import Pool, Verdict
from spcli.sets import distinct


def size_bar(pool: Pool, rule: Tiers, country: str) -> float:
    """The least FMC of a newcomer from a country."""
    inside = pool.in_market & (pool.attribute("country") == country)
    full, _ = market_caps(pool.view, pool.codes, rule.currency, inside)
    return rule.levels[_tiers(np.array([np.nansum(full[inside])]), rule)[0]].min_fmc


def _tiers(market_sizes: Floats, rule: Tiers) -> Ints:
    """A market too small for every tier takes the last."""
    floors = np.array([tier.floor for tier in rule.levels[:-1]])
    return (market_sizes[:, None] < floors).sum(axis=1)


class TierBars:
    def __init__(self, pool: Pool, rule: Tiers) -> None:
        self._pool, self._rule = pool, rule
        view, codes = pool.view, pool.codes
        full, self._fmc = market_caps(view, codes, rule.currency, pool.in_market)
        self._full = np.where(pool.in_market, np.nan_to_num(full), 0.0)
        self._home = pool.attribute("country")
        self._value = annual_value_traded(view, codes, rule.currency, pool.in_market)
        self._days = traded(view, codes, trailing_days(view, 12)).sum(axis=0).astype(np.float64)
        self._tier = _tiers(group_totals(self._full, self._home), rule)
        self._easing = np.where(pool.current, rule.current_fraction, 1.0)
        self._value_bar = self._bar("min_value_traded") * self._easing
        self._liquid = self._value >= self._value_bar
        self._often = self._days >= self._bar("min_days_traded")
        self._passes = self._liquid | (self._often & (self._bar("days_suffice") > 0))
        self._thin = (self._value <= self._bar("thin_value_traded")) | (
            self._days < self._bar("thin_days_traded")
        )
        pool.columns |= {
            "tier": self._tier + 1,
            "market_cap": full,
            "value_traded": self._value,
            "days_traded": self._days,
        }

    def size(self) -> Verdict:
        bars = self._bar("min_fmc") * self._easing
        return enough_money("size", f"FMC {self._rule.currency}", self._fmc, bars)

    def liquidity(self) -> Verdict:
        """Those who trade enough to be in, or to be called on for the coverage."""
        passed = self._passes | (self._often & ~self._thin)

        def say(i: int) -> str:
            too_thin = self._often[i] and not passed[i]
            return self._standing(i) + (", but it is too thin to count" if too_thin else "")

        return Verdict("liquidity", passed, say, self._value, self._value_bar)

    def choose(self) -> tuple[Bools, np.ndarray]:
        """Who is in, and each eligible stock's reason."""
        eligible = self._pool.eligible
        passes = eligible & self._passes
        added = self._short_of_coverage(passes, eligible & ~passes)
        why = np.full(len(eligible), "", dtype=object)
        for i in np.flatnonzero(eligible).tolist():
            why[i], goal = self._standing(i), f"{percent(self._rule.coverage)} of {self._home[i]}"
            if added[i]:
                why[i] += f", and is needed to cover {goal}"
            elif not passes[i]:
                why[i] += f", but {goal} is covered without it"
        return passes | added, why

    def _standing(self, i: int) -> str:
        value = against(f"AVT {self._rule.currency}", self._value[i], self._value_bar[i])
        least = self._rule.levels[self._tier[i]].min_days_traded
        days = "" if self._liquid[i] else f", traded on {self._days[i]:.0f} days against {least:g}"
        return f"tier {self._tier[i] + 1}, {value}{days}"

    def _short_of_coverage(self, passes: Bools, reserves: Bools) -> Bools:
        """The reserves, largest FMC first, that each country needs to reach its coverage."""
        counted = np.where(self._thin, 0.0, self._full)
        added = np.zeros(len(passes), dtype=np.bool_)
        for country in distinct(self._home[reserves]):
            inside = self._home == country
            queue = np.flatnonzero(reserves & inside)
            queue = queue[np.argsort(-self._fmc[queue], kind="stable")]
            covered = counted[passes & inside].sum() + np.append(0.0, counted[queue].cumsum()[:-1])
            added[queue] = covered < self._rule.coverage * counted[inside].sum() * (1 - 1e-12)
        return added

    def _bar(self, name: str) -> Floats:
        """NaN where a stock's tier has no such bar."""
        return np.array([getattr(tier, name) for tier in self._rule.levels], dtype=np.float64)[
            self._tier
        ]

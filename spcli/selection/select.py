"""A selection, start to finish.

1. The screens narrow the universe, in the order of `Screens`.
2. The committee's exclusions leave, and so do stocks that lack a measure that is needed.
3. The rest are ranked and taken, after the committee's inclusions.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import polars as pl

from spcli.arrays import Bools, Codes, Ints
from spcli.config.screens import Screens
from spcli.days import add_months
from spcli.errors import TooEarlyError
from spcli.selection import bars, listings, peers
from spcli.selection.needs import needs
from spcli.selection.pool import Decision, Pool, Verdict
from spcli.selection.ranking import Ranking
from spcli.selection.tiers import TierBars
from spcli.sets import among

_SCREENS: dict[str, Callable[[Pool, Any], Iterator[Verdict]]] = {
    "countries": listings.countries,
    "exclude": listings.exclude,
    "listing": listings.listing,
    "designated_listing": listings.designated_listing,
    "positive_float": bars.positive_float,
    "foreign_room": bars.foreign_room,
    "listed_for": bars.listed_for,
    "days_traded": bars.days_traded,
    "size": bars.size,
    "liquidity": bars.liquidity,
    "capacity": peers.capacity,
    "one_listing": peers.one_listing,
    "most_liquid": peers.most_liquid,
    "price_history": peers.price_history,
}
DEFINE_THE_MARKET = ("countries", "exclude", "listing")
_CHECKED_AT_UPDATES = (*DEFINE_THE_MARKET, "foreign_room", "committee")


@dataclass(frozen=True)
class Selection:
    pool: Pool
    selected: Bools
    rank: Ints  # 0 for an ineligible stock

    @property
    def codes(self) -> Codes:
        return self.pool.codes[self.selected]

    @property
    def funnel(self) -> dict[str, int]:
        return self.pool.funnel | {"selected": int(self.selected.sum())}

    def table(self) -> pl.DataFrame:
        return self.pool.table(self.selected, self.rank)


def select(pool: Pool, decisions: Sequence[Decision] = ()) -> Selection:
    screen(pool)
    positions = {int(pool.codes.searchsorted(d.code)): d for d in decisions}
    if excluded := {i: d.note for i, d in positions.items() if not d.include}:
        pool.apply(_committee(pool, excluded))
    for verdict in needs(pool):
        pool.apply(verdict)
    tiers = TierBars(pool, rule) if (rule := pool.rules.select.tiers) else None
    if tiers:
        pool.apply(tiers.size())
        pool.apply(tiers.liquidity())
    ranking = Ranking(pool, pool.rules.select)
    included = {i: d.note for i, d in positions.items() if d.include}
    for stock in included:
        ranking.force(stock)
    if tiers:
        ranking.take_marked(*tiers.choose())
    elif pool.eligible.any():
        ranking.choose()
    pool.reasons[ranking.order] = ranking.reasons()
    for stock, note in included.items():
        pool.reasons[stock] = f"included by the committee: {note}"
    return Selection(pool, ranking.selected, ranking.rank)


def keep_to_members(pool: Pool, members: Codes) -> None:
    """The others can still be measured and weighted, but count in no total of the universe."""
    pool.members = inside = among(pool.codes, members)
    pool.apply(
        Verdict("membership", inside, lambda i: f"{'in' if inside[i] else 'outside'} the universe")
    )


def screen(pool: Pool, names: Iterable[str] = Screens.keys) -> None:
    for name in names:
        if rule := getattr(pool.rules.screens, name):
            for verdict in _SCREENS[name](pool, rule):
                pool.apply(verdict)
        if name in DEFINE_THE_MARKET:
            pool.in_market = pool.eligible


def given(pool: Pool, chosen: Codes, reason: str) -> Selection:
    """Someone else's choice, with the measures that the rules would have found."""
    selected = among(pool.codes, chosen)
    pool.eligible = pool.eligible | selected
    pool.reasons[:] = np.where(selected, reason, f"not {reason}")
    return Selection(pool, selected, np.zeros(len(selected), dtype=np.intp))


def between_rebalances(full: Selection, ipo_months: int, in_market_before: Bools) -> Selection:
    """Constituents stay, if their country, type and listing may. Only newcomers can enter."""
    pool = full.pool
    stays = pool.current.copy()
    for verdict in pool.verdicts:
        if verdict.rule in _CHECKED_AT_UPDATES:
            stays &= verdict.passed
    since = np.datetime64(add_months(pool.view.day, -ipo_months))
    newcomer = (pool.view.first_priced(pool.codes) > since) | ~in_market_before
    enters = full.selected & ~pool.current & newcomer
    pool.reasons[stays] = "a constituent, until the next rebalance"
    pool.reasons[full.selected & ~pool.current & ~newcomer] = "waits for the next rebalance"
    return replace(full, selected=stays | enters)


def require_stocks(selection: Selection) -> None:
    if not selection.selected.any():
        steps = ", ".join(f"{rule} {count}" for rule, count in selection.funnel.items())
        day = selection.pool.view.day
        raise TooEarlyError(f"No stock is eligible on {day}. Stocks left after each rule: {steps}.")


def _committee(pool: Pool, notes: dict[int, str]) -> Verdict:
    passed = ~among(np.arange(len(pool.codes)), list(notes))
    return Verdict(
        "committee",
        passed,
        lambda i: "no decision" if passed[i] else f"excluded by the committee: {notes[i]}",
    )

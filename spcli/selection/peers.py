"""Screens that compare stocks with each other, or on the index's own business days."""

from collections.abc import Iterator

import numpy as np

from spcli.arrays import Floats, ranks
from spcli.config.screens import Capacity, MostLiquid, PriceHistory
from spcli.measures.joint import joint_adv, joint_prices
from spcli.numbers import money, percent
from spcli.selection.bars import NO_SIZE, liquidity_column
from spcli.selection.pool import Pool, Verdict

# Columns of a selection that the buffers of the next one read.
TOP_CAPACITY, TOP_LIQUIDITY = "in_top_capacity", "in_top_liquidity"


def capacity(pool: Pool, rule: Capacity) -> Iterator[Verdict]:
    fmc = pool.universe_fmc
    order = np.argsort(-fmc, kind="stable")
    larger = np.empty(len(fmc))
    larger[order] = np.append(0.0, fmc[order].cumsum()[:-1]) / (fmc.sum() or 1.0)
    known = ~np.isnan(pool.fmc)
    pool.columns["larger_stocks_share"] = np.where(known, larger, np.nan)
    pool.columns[TOP_CAPACITY] = known & (larger < rule.coverage)
    # Rounded, since 0.85 + 0.03 is a hair off 0.88.
    bar = np.where(pool.marked(TOP_CAPACITY), round(rule.coverage + rule.buffer, 12), rule.coverage)

    def say(i: int) -> str:
        if not known[i]:
            return NO_SIZE
        limit = f"{'within' if larger[i] < bar[i] else 'past'} the capacity of {percent(bar[i])}"
        return f"larger stocks hold {percent(larger[i])} of the FMC, {limit}"

    yield Verdict("capacity", known & (larger < bar), say, larger, bar)


def one_listing(pool: Pool, rule: str) -> Iterator[Verdict]:
    values, company = liquidity_of(pool), pool.attribute("company_id")
    favoured = pool.current & (rule == "current_or_most_liquid")
    order = np.lexsort((-values, ~favoured, ~pool.eligible))
    _, first, group = np.unique(company[order], return_index=True, return_inverse=True)
    best = np.empty(len(order), dtype=np.intp)
    best[order] = order[first][group]
    ids = pool.view.ids(pool.codes)

    def say(i: int) -> str:
        if best[i] == i:
            return "stands for its company"
        why = "a constituent" if favoured[best[i]] else "more liquid"
        amounts = f"{money(values[best[i]])} against {money(values[i])}"
        return f"{ids[int(best[i])]} of the same company is {why} ({amounts})"

    yield Verdict("one_listing", best == np.arange(len(best)), say)


def most_liquid(pool: Pool, rule: MostLiquid) -> Iterator[Verdict]:
    adv = liquidity_of(pool)
    rank = ranks(-adv, pool.eligible)
    pool.columns[TOP_LIQUIDITY] = pool.eligible & (rank <= rule.count)
    bar = rule.count + rule.buffer * pool.marked(TOP_LIQUIDITY)

    def say(i: int) -> str:
        limit = f"{'within' if rank[i] <= bar[i] else 'outside'} the top {bar[i]:.0f}"
        return f"ADV {pool.currency} {money(adv[i])} ranks {rank[i]}, {limit}"

    yield Verdict("most_liquid", rank <= bar, say, rank.astype(np.float64), bar)


def price_history(pool: Pool, rule: PriceHistory) -> Iterator[Verdict]:
    assert pool.rules.weight.minimum_variance
    days = pool.business_days.ending(pool.view.day, pool.rules.weight.minimum_variance.returns + 1)
    prices = joint_prices(pool.view, pool.codes, days)
    for name, share, most, what in (
        ("missing_prices", prices.missing, rule.max_missing, "prices are missing"),
        ("zero_returns", prices.zero_returns, rule.max_zero_returns, "returns are zero"),
    ):
        pool.columns[name] = share
        yield _at_most(name, share, most, what)


def liquidity_of(pool: Pool) -> Floats:
    """The measure of the index's liquidity screen."""
    screens = pool.rules.screens
    if not (rule := screens.most_liquid):
        assert screens.liquidity
        return pool.columns[liquidity_column(screens.liquidity)]
    if "adv" not in pool.columns:
        days = pool.business_days.ending(pool.view.day, rule.days)
        adv, missing = joint_adv(pool.view, pool.codes, days, pool.currency, pool.eligible)
        pool.columns["adv"] = np.where(missing > rule.max_missing, 0.0, adv)
    return pool.columns["adv"]


def _at_most(rule: str, share: Floats, most: float, what: str) -> Verdict:
    def say(i: int) -> str:
        return f"{percent(share[i])} of {what}, and {percent(most)} may be"

    return Verdict(rule, share <= most, say, share, most)

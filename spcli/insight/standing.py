"""Where a stock stands against the bars of a rebalance: screens, ranks and limits."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from spcli.arrays import Floats
from spcli.config.selection import Coverage, Tiers
from spcli.numbers import percent
from spcli.selection.peers import liquidity_of
from spcli.selection.ranking import Ranking
from spcli.selection.select import Selection
from spcli.weighting.limits import PROMISED, Limits
from spcli.weighting.weigh import Weights, limits_of


class Step(NamedTuple):
    """A margin is the room left, and is negative by as much as a bar is missed."""

    stage: str
    rule: str
    passed: bool | None
    detail: str
    value: float | None = None
    threshold: float | None = None
    margin: float | None = None


def screens(selection: Selection, i: int) -> Iterator[Step]:
    """Measures are taken only of stocks that are still in, so those after a failure are unknown."""
    reached = True
    for verdict in selection.pool.verdicts:
        if not reached:
            yield Step("screen", verdict.rule, None, "not reached")
            continue
        reached = bool(verdict.passed[i])
        value, bar = _at(verdict.value, i), _at(verdict.threshold, i)
        margin = None
        if value is not None and bar is not None:
            margin = abs(value - bar) if reached else -abs(value - bar)
            if verdict.rule == "liquidity":  # a tier may admit a stock below this bar
                margin = value - bar
        yield Step("screen", verdict.rule, reached, verdict.say(i), value, bar, margin)


def ranks(selection: Selection, ranking: Ranking, i: int) -> Iterator[Step]:
    pool, rule, rank = selection.pool, selection.pool.rules.select, int(selection.rank[i])
    if not rank:
        return
    for name in (*pool.rules.score.ratios, "z_score") if pool.rules.score else ():
        value = _at(pool.columns[name], i)
        yield Step("rank", name, None, "unknown" if value is None else "goes into the score", value)
    if rule.tiers:
        yield from _tier(selection, i, rule.tiers)
        return
    measure = rule.measure or ""
    count, eligible = ranking.count(), len(ranking.order)
    place = f"of {eligible} eligible, {'lowest' if rule.lowest else 'highest'} {measure} first"
    if count is None:
        yield Step("rank", "rank", None, place, rank)
    else:
        yield _at_most("rank", "rank", place, rank, count)
    if count and count < eligible:
        values = liquidity_of(pool) if measure == "liquidity" else pool.columns[measure]
        rival = ranking.order[count if rank <= count else count - 1]
        name = pool.view.ids(pool.codes[[rival]])[0]
        against = f"against {name}, across the cut-off at rank {selection.rank[rival]}"
        compared = _at_most if rule.lowest else _at_least
        step = compared("rank", measure, against, values[i], values[rival])
        yield step._replace(passed=rank <= count)  # a tie goes by id
    if count and rule.buffer:
        enter, stay = ranking.buffer_ranks(count)
        if pool.current[i]:
            why = f"a constituent has first claim to a place within the top {stay}"
            yield _at_most("rank", "buffer", why, rank, stay)
        else:
            why = f"a newcomer beyond the top {enter} waits behind constituents in the top {stay}"
            yield _at_most("rank", "buffer", why, rank, enter)
    for group, most in rule.max_per.items():
        labels = pool.attribute(group)
        ahead = (selection.selected & (labels == labels[i]) & (selection.rank < rank)).sum()
        why = f"its place among those selected from {labels[i]}"
        yield _at_most("rank", f"max_per {group}", why, ahead + 1, most)
    if rule.coverage:
        yield _coverage(selection, i, rule.coverage)


def limits(selection: Selection, weights: Weights, final: Limits, i: int) -> Iterator[Step]:
    """For a selected stock."""
    code, rule = selection.pool.codes[i], selection.pool.rules.weight
    cut_off = rule.minimum_variance.cut_off if rule.minimum_variance else 0.0
    if code not in weights.codes:
        why = "the optimiser gives it " + (f"less than {percent(cut_off)}" if cut_off else "none")
        yield Step("weight", "cut_off", False, why, threshold=cut_off)
        return
    held, chosen = int(weights.codes.searchsorted(code)), int(selection.codes.searchsorted(code))
    scheme = f"by {rule.by.replace('_', ' ')}, before the {'cut-off' if cut_off else 'limits'}"
    yield Step("weight", "uncapped_weight", None, scheme, float(weights.uncapped[held]))
    weight = float(weights.weights[held])
    if floor := max(rule.floor, cut_off):
        yield _limit(_at_least("weight", "floor", f"at least {percent(floor)}", weight, floor))
    for name, caps in final.stock_caps.items():
        yield _limit(_at_most("weight", name, final.describe(name), weight, caps[chosen]))
    every = np.zeros(final.size)
    every[np.isin(selection.codes, weights.codes)] = weights.weights
    for group in final.group_caps:
        if group.members[chosen]:
            why = f"{percent(group.cap)} for all of {group.label}"
            yield _limit(_at_most("weight", group.name, why, every[group.members].sum(), group.cap))


def _tier(selection: Selection, i: int, rule: Tiers) -> Iterator[Step]:
    pool, number = selection.pool, int(selection.pool.columns["tier"][i])
    tier, country = rule.levels[number - 1], pool.attribute("country")[i]
    yield Step("rank", "tier", None, f"by the market size of {country}", number)
    why = "enough on its own" if tier.days_suffice else "counts only if its country lacks coverage"
    days = pool.columns["days_traded"][i]
    yield _at_least("rank", "days_traded", why, days, tier.min_days_traded)


def _coverage(selection: Selection, i: int, rule: Coverage) -> Step:
    pool, rank = selection.pool, selection.rank
    share = pool.universe_fmc[(rank > 0) & (rank < rank[i])].sum() / pool.universe_fmc.sum()
    bar = (rule.stay if pool.current[i] else rule.enter) or rule.target
    why = "the share of the universe's FMC that ranks above it"
    if rule.stay:
        why += f", against the mark of a {'constituent' if pool.current[i] else 'newcomer'}"
    return _at_most("rank", "coverage", why, share, bar)._replace(passed=bool(share < bar))


def final_limits(selection: Selection, weights: Weights) -> Limits:
    """With the relaxations that the weights record."""
    original, steps = limits_of(selection), {}
    for moved in weights.details["relaxed"]:
        name = moved["limit"]
        step = original.relaxed({name: 1}).level(name) - moved["from"]
        steps[name] = np.ceil((moved["to"] - moved["from"]) / step - 1e-6)
    return original.relaxed(steps)


def _limit(step: Step) -> Step:
    """A limit is never failed: it binds, or leaves room."""
    assert step.margin is not None
    if step.margin < -PROMISED:
        return step._replace(passed=None, detail=f"{step.detail}: gives way to the floor")
    if step.margin <= PROMISED:
        return step._replace(passed=True, margin=0.0, detail=f"{step.detail}: binds")
    return step


def _at_most(stage: str, rule: str, why: str, value: float, bar: float) -> Step:
    value, bar = float(value), float(bar)
    return Step(stage, rule, value <= bar, why, value, bar, bar - value)


def _at_least(stage: str, rule: str, why: str, value: float, bar: float) -> Step:
    value, bar = float(value), float(bar)
    return Step(stage, rule, value >= bar, why, value, bar, value - bar)


def _at(values: Floats | float | None, i: int) -> float | None:
    if values is None:
        return None
    value = float(values[i] if isinstance(values, np.ndarray) else values)
    return None if np.isnan(value) else value

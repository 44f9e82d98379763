"""The measures that ranking and weighting use. A stock that lacks one is ineligible."""

from collections.abc import Iterator

import numpy as np

from spcli.arrays import Floats
from spcli.config.selection import Momentum, Score
from spcli.measures.fundamentals import fundamental_ratios
from spcli.measures.momentum import momentum
from spcli.measures.scores import average_z, score
from spcli.measures.size import market_caps
from spcli.measures.volatility import volatility
from spcli.selection.bars import NO_SIZE, enough_days
from spcli.selection.pool import Pool, Verdict


def needs(pool: Pool) -> Iterator[Verdict]:
    select, weight = pool.rules.select, pool.rules.weight
    yield _has("price", pool.view.latest_closes(pool.codes), f"has no close by {pool.view.day}")
    if "sector" in select.max_per or "sector" in weight.group_caps:
        sector = pool.attribute("sector")
        lacking = "has no sector, which the sector limits need"
        yield Verdict("sector", sector != "", lambda i: f"in {sector[i]}" if sector[i] else lacking)
    of_universe = select.coverage or weight.market_multiple or weight.cap_at_least_universe_weight
    if of_universe or select.measure == "fmc" or select.tiers or weight.by.startswith("fmc"):
        if of_universe:
            fmc = pool.fmc
        else:
            _, fmc = market_caps(pool.view, pool.codes, pool.currency, pool.eligible)
        pool.columns["fmc"] = fmc
        yield _has("fmc", fmc, NO_SIZE)
        yield _has("fmc", np.where(fmc > 0, fmc, np.nan), "its FMC is zero")
    if window := pool.rules.volatility:
        values = volatility(pool.view, pool.codes, pool.window_starts(window))
        pool.columns["volatility"] = values
        yield _has(
            "volatility", values, "has no measurable volatility: its price is flat or absent"
        )
    if pool.rules.score:
        yield from _scored(pool, pool.rules.score)


def _scored(pool: Pool, rule: Score) -> Iterator[Verdict]:
    ratios: dict[str, Floats] = {}
    if set(rule.ratios) - {"momentum"}:
        ratios = fundamental_ratios(pool.view, pool.codes, pool.review.fundamentals)
        ratios["accruals"][np.isin(pool.attribute("sector"), rule.no_accruals_for)] = np.nan
    if "momentum" in rule.ratios:
        span = rule.momentum or Momentum()
        ratios["momentum"], days = momentum(pool.view, pool.codes, span, pool.review.effective)
        pool.columns["days_traded"] = days
        yield enough_days("days_traded", days, span.min_days_traded, "in the momentum's span")
    used: dict[str, Floats] = {name: ratios[name] for name in rule.ratios}
    z = average_z(used, pool.eligible, rule)
    pool.columns |= {name: np.where(np.isinf(v), np.nan, v) for name, v in used.items()}
    pool.columns |= {"z_score": z, "score": score(z)}
    yield _has("score", score(z), f"has no score: none of {', '.join(used)} can be worked out")


def _has(rule: str, values: Floats, lacking: str) -> Verdict:
    known = ~np.isnan(values)
    return Verdict(
        rule, known, lambda i: f"{rule} is {values[i]:.6g}" if known[i] else lacking, values
    )

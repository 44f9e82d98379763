"""An index's stocks as the report shows them: holdings, groups and the last rebalance."""

from dataclasses import dataclass
from datetime import date
from typing import Any

import polars as pl

from spcli.engine.files import proforma_files
from spcli.engine.reviews.plan import Plan
from spcli.engine.stocks.commands import StockRunner
from spcli.insight.sides import Moment, weights_at


@dataclass(frozen=True)
class Rebalance:
    plan: Plan
    adds: pl.DataFrame  # `security_id`, `name`, `weight` and `reason`
    drops: pl.DataFrame
    kept: int
    pending: bool


@dataclass(frozen=True)
class Portfolio:
    when: str
    holdings: pl.DataFrame  # the largest first
    groups: dict[str, pl.DataFrame]  # `name`, `weight`, and the `target` and `cap` of a rebalance
    rebalance: Rebalance
    targets_of: date

    @property
    def effective_count(self) -> float:
        """As many equal weights would be as concentrated."""
        return 1 / float((self.holdings["weight"] ** 2).sum()) if len(self.holdings) else 0.0


def portfolio(index: StockRunner[Any]) -> Portfolio:
    """At the last stored close or, without a history, in the latest pro-forma."""
    weights, day, when = weights_at(index, Moment())
    dates = sorted(index.archive.rebalance_dates())
    # The holdings of an effective date's close are still those from before it.
    in_force = [each for each in dates if each < day or not index.history] or dates[:1]
    plan = index.archive.plan(in_force[-1])
    assert plan
    holdings = _described(index, weights, day)
    targets = _described(index, _proforma(index, in_force[-1]).filter(pl.col("weight") > 0), day)
    caps: dict[str, float] = plan.details.get("group_caps", {})
    groups = {
        group: _totals(index, holdings, targets, group, caps)
        for group in ("sector", "country", "listing_country")
        if group != "listing_country" or any(name.startswith(group) for name in caps)
    }
    ordered = holdings.sort("weight", descending=True, maintain_order=True)
    return Portfolio(when, ordered, groups, _rebalance(index, dates[-1]), in_force[-1])


def _proforma(index: StockRunner[Any], effective: date) -> pl.DataFrame:
    return index.stored.table(proforma_files(effective)[0])


def _described(index: StockRunner[Any], weights: pl.DataFrame, day: date) -> pl.DataFrame:
    securities, columns = index.market.securities, ("name", "country", "sector", "exchange")
    about = securities.described(securities.codes(weights["security_id"]), day, *columns)
    return weights.select("security_id", "weight").hstack(about)


def _totals(
    index: StockRunner[Any],
    holdings: pl.DataFrame,
    targets: pl.DataFrame,
    group: str,
    caps: dict[str, float],
) -> pl.DataFrame:
    sums: list[dict[str, float]] = [{}, {}]
    for table, totals in zip((holdings, targets), sums, strict=True):
        if group == "listing_country":
            exchanges = table["exchange"].to_numpy().astype(str)
            labels = index.market.geography.listing_countries(exchanges).tolist()
        else:
            labels = table[group].fill_null("Unknown").to_list()
        for label, weight in zip(labels, table["weight"], strict=True):
            totals[label] = totals.get(label, 0.0) + weight
    now, then = sums
    rows = [
        (label, now.get(label, 0.0), then.get(label, 0.0), caps.get(f"{group}:{label}"))
        for label in sorted(now | then, key=lambda label: (-now.get(label, 0.0), label))
    ]
    schema = {"name": pl.String(), **dict.fromkeys(("weight", "target", "cap"), pl.Float64())}
    return pl.DataFrame(rows, schema, orient="row")


def _rebalance(index: StockRunner[Any], effective: date) -> Rebalance:
    plan, selection = index.archive.plan(effective), index.archive.selection(effective)
    assert plan
    rows = _proforma(index, effective).sort("weight", descending=True, maintain_order=True)
    if selection is None:  # a composite's reasons are its parents'
        rows = rows.with_columns(reason=pl.lit(None, pl.String))
    else:
        rows = rows.join(selection, "security_id", "left", maintain_order="left")
        weighted = pl.col("security_id").is_in(
            index.market.securities.ids.gather(plan.constituents).implode()
        )
        why = (
            pl.when(pl.col("selected").is_null())
            .then(pl.lit("no longer in the universe"))
            .when(pl.col("change").ne("drop") | ~pl.col("selected"))
            .then("reason")
            .when(weighted)
            .then(pl.lit("selected, but gone before the effective date"))
            .otherwise(pl.lit("selected, but the optimiser gives it no weight"))
        )
        rows = rows.with_columns(reason=why)
    adds, keeps, drops = (
        rows.filter(change=change).select("security_id", "name", "weight", "reason")
        for change in ("add", "keep", "drop")
    )
    pending = index.history is not None and index.history.day < effective
    return Rebalance(plan, adds, drops, len(keeps), pending)

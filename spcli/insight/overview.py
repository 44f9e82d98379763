"""All that the report shows of an index, from its stored results."""

from dataclasses import dataclass
from typing import Any

import polars as pl

from spcli.engine.files import ALLOCATIONS, LEVELS, WARNINGS
from spcli.engine.results import require_results, stored_levels
from spcli.engine.runner import Runner
from spcli.engine.series.followers import Follower
from spcli.engine.stocks.commands import StockRunner
from spcli.insight import performance
from spcli.insight.allocation import terms
from spcli.insight.events import divisor_changes
from spcli.insight.portfolio import Portfolio, portfolio
from spcli.insight.series import Labels, all_series, one_series


@dataclass(frozen=True)
class Record:
    """One series through time."""

    labels: Labels
    levels: pl.DataFrame  # `date`, `level` and `drawdown`
    beside: dict[str, pl.DataFrame]  # its other return types, or the series that it follows
    figures: dict[str, Any]
    years: pl.DataFrame
    turnover: pl.DataFrame  # `date`, `rebalance` and `other`, on days that have any


@dataclass(frozen=True)
class Overview:
    manifest: dict[str, Any]
    record: Record | None  # None where only a pro-forma is stored
    portfolio: Portfolio | None
    allocations: pl.DataFrame | None
    terms: pl.DataFrame | None  # behind the last allocation
    warnings: pl.DataFrame | None


def overview(index: Runner[Any], wanted: Labels) -> Overview:
    stored = require_results(index.stored)
    allocations, warnings = (
        stored.table(name) if name in stored else None for name in (ALLOCATIONS, WARNINGS)
    )
    if isinstance(index, StockRunner):
        record = _record(index, wanted, None) if LEVELS in stored else None
        return Overview(stored.manifest, record, portfolio(index), None, None, warnings)
    assert isinstance(index, Follower)
    record = _record(index, wanted, allocations)
    assert allocations is not None
    behind = terms(index.rules, allocations)
    return Overview(stored.manifest, record, None, allocations, behind, warnings)


def _record(index: Runner[Any], wanted: Labels, allocations: pl.DataFrame | None) -> Record:
    levels = stored_levels(index.stored)
    labels, series = one_series(levels, wanted, index.id)
    beside = {
        str(other): rows
        for other, rows in all_series(levels).items()
        if other._replace(return_type=labels.return_type) == labels
        and not rows["level"].equals(series["level"])
    }
    changes = divisor_changes(index.stored)
    turnover = _turnover(changes)
    if allocations is not None:
        assert isinstance(index, Follower)
        traded = pl.col("equity_weight").diff().abs().fill_null(0.0)
        changes = allocations.select("date", turnover=traded)
        own = pl.col("equity_level" if "equity_level" in allocations else "underlying_level")
        followed = allocations.filter(pl.col("date") >= series["date"][0])
        if labels.currency == index.currency:
            rebased = own / own.first() * series["level"][0]
            beside = {f"{index.main_leg.of}, rebased": followed.select("date", level=rebased)}
    changes = changes.filter(pl.col("date") > series["date"][0])
    return Record(
        labels,
        performance.with_drawdown(series),
        beside,
        performance.overall(series, changes),
        performance.by_year(series, changes),
        turnover,
    )


def _turnover(changes: pl.DataFrame) -> pl.DataFrame:
    turnover, scheduled = pl.col("turnover"), pl.col("cause") == "rebalance"
    by_day = changes.filter(turnover > 0).group_by("date", maintain_order=True)
    return by_day.agg(
        rebalance=turnover.filter(scheduled).sum(), other=turnover.filter(~scheduled).sum()
    )

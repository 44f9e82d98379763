"""A day's return, stock by stock.

The open is rebuilt from the close before, as the level calculation does it. No change between the
two moves the level, so the return is the gain from open to close over the value at the open.
"""

from datetime import date
from typing import Any

import numpy as np
import polars as pl

from spcli.arrays import ratio
from spcli.days import as_days
from spcli.engine.results import stored_levels
from spcli.engine.runner import Runner
from spcli.engine.stocks.commands import StockRunner
from spcli.errors import DataError
from spcli.insight.account import Account, Section, chosen, excerpt
from spcli.insight.events import divisor_changes
from spcli.insight.series import Labels, described_move, one_series, row_of_day
from spcli.levels.series import STANDARD
from spcli.levels.valuation import value_stretch

PARTS = ("from_price", "from_currency", "from_dividend")
GROUPS = ("sector", "country", "currency")
UNEXPLAINED = "(unexplained)"
_ROUNDING = 1e-11
_MOST_SHOWN = 10


def explain_move(
    index: Runner[Any], day: date | None, wanted: Labels, by: str | None = None
) -> Account:
    if not isinstance(index, StockRunner):
        from spcli.engine.series.followers import Follower
        from spcli.insight.allocation import explain_allocation

        assert isinstance(index, Follower)
        return explain_allocation(index, day, wanted, by)
    standard = wanted._replace(variant=STANDARD)
    labels, series = one_series(stored_levels(index.stored), standard, index.id)
    if not (row := row_of_day(series["date"], day, index)):
        raise DataError(f"The history starts on {series['date'][0]}, so that day has no move")
    step = series[row - 1 : row + 1]
    (before, old), (day, new) = step.select("date", "level").rows()
    assert day
    if not old:
        raise DataError(f"{index.id} stands at zero by {before}, so it has no return")
    total = new / old - 1
    stocks = _contributions(index, before, day, labels)
    if abs(rest := total - float(stocks["contribution"].sum())) > _ROUNDING:
        index.notices.warn(
            f"The data explains the stored return of {day} only to within {abs(rest):.2g}: it has "
            f"changed since. 'spidx level --restate-from {before}' recalculates the levels."
        )
        stray = pl.DataFrame({"security_id": [UNEXPLAINED], "contribution": [rest]})
        stocks = pl.concat([stocks, stray], how="diagonal")
    index.enforce_strictness()
    changes = divisor_changes(index.stored).filter(pl.col("date").is_between(before, day, "right"))
    tables = {"security": stocks} | {group: _totals(stocks, group) for group in GROUPS}
    table = chosen(tables | {"event": changes}, by, "A day's move")
    heading = f"{index.definition.rules.name}, {labels}\n{described_move(step)}"
    sections = (Section(f"By {by}", table),) if by else _sections(tables, changes)
    if by != "event":
        table = table.insert_column(0, pl.Series("date", [day] * len(table), pl.Date))
    return Account(table, heading, sections=sections)


def standout(index: Runner[Any], day: date, labels: Labels) -> str | None:
    """The stock that did most to set a day's return apart from that of the rest."""
    if not isinstance(index, StockRunner) or labels.variant != STANDARD:
        return None
    before = index.calendar.calculation.back(day, 1)
    stocks = _contributions(index, before, day, labels).drop_nulls("return")
    apart = pl.col("contribution") - pl.col("weight") * pl.col("contribution").sum()
    stocks = stocks.sort(apart.abs(), descending=True, maintain_order=True).head(1)
    return next((f"{row['security_id']} {row['return']:+.1%}" for row in stocks.to_dicts()), None)


def _contributions(
    index: StockRunner[Any], before: date, day: date, labels: Labels
) -> pl.DataFrame:
    """A day without a level counts towards the next that has one, so there may be several."""
    history = index.stored_history()
    valuations = history.ledger.valuations.filter(pl.col("date").is_between(before, day))
    other = valuations.get_column(f"rate_{labels.currency}", default=None)
    rates = np.ones(len(valuations)) if other is None else other.forward_fill().to_numpy()
    days, grown = [], 1.0
    for close, drift in zip(valuations["date"][:-1], rates[1:] / rates[:-1], strict=True):
        table = _one_day(index, close, drift, labels.return_type)
        days.append(table.with_columns(pl.col(PARTS) * grown))
        grown *= 1 + float(table.select(PARTS).to_numpy().sum())
    stocks = days[0]
    if len(days) > 1:
        by_stock = pl.concat(days).group_by("code", maintain_order=True)
        compounded = (pl.col("return") + 1).product() - 1
        weight = pl.col("weight").first() * pl.col("code").first().is_in(days[0]["code"].to_list())
        stocks = by_stock.agg(weight.alias("weight"), compounded, pl.col(PARTS).sum()).sort("code")
    about = ("security_id", "name", *GROUPS)
    described = index.market.securities.described(stocks["code"].to_numpy(), day, *about)
    price, currency, dividend = map(pl.col, PARTS)
    return described.hstack(stocks.drop("code")).with_columns(
        contribution=price + currency + dividend
    )


def _one_day(
    index: StockRunner[Any], close: date, drift: float, return_type: str | None
) -> pl.DataFrame:
    """The day after a close. `drift` is the move of the index's currency in that of the series."""
    history = index.stored_history()
    opening = index.next_open(history, index.closing_book(history, close))
    book, codes = opening.book, opening.book.holdings.codes
    stretch = value_stretch(book, as_days(opening.day), opening.share_factors, index.setting)
    closes, rates, paid = stretch.closes[0], stretch.rates[0], stretch.payouts
    kept = 1 - np.nan_to_num(paid.withheld) if return_type == "NTR" else float(return_type == "TR")
    # A spin-off that comes in at zero has no rate at the open: all its gain is in its price.
    old_rates = np.where(book.rates > 0, book.rates, rates * drift)
    gains = {
        "from_price": book.holdings.shares * (closes - book.closes) * old_rates,
        "from_currency": book.holdings.shares * closes * (rates * drift - old_rates),
        "from_dividend": np.bincount(
            codes.searchsorted(paid.codes), paid.cash * kept * drift, len(codes)
        ),
    }
    return pl.DataFrame(
        {
            "code": codes,
            "weight": ratio(book.values, book.value),
            "return": ratio(np.sum(list(gains.values()), axis=0), book.values),
            **{name: np.nan_to_num(ratio(gain, book.value)) for name, gain in gains.items()},
        },
        nan_to_null=True,
    )


def _totals(stocks: pl.DataFrame, group: str) -> pl.DataFrame:
    label = pl.when(security_id=UNEXPLAINED).then("security_id").otherwise(group)
    groups = stocks.with_columns(label.fill_null("unknown").alias(group)).partition_by(group)
    summed = ("weight", *PARTS, "contribution")
    rows = [rows.select(pl.first(group), pl.col(summed).sum()) for rows in groups]
    totals = pl.concat([stocks.select(group, *summed).clear(), *rows]).sort(group)
    own = pl.when(pl.col("weight") > 0).then(pl.col("contribution") / pl.col("weight"))
    return totals.insert_column(2, own.alias("return"))


def _sections(tables: dict[str, pl.DataFrame], changes: pl.DataFrame) -> tuple[Section, ...]:
    stocks = tables["security"].drop(GROUPS)
    largest = stocks.sort(pl.col("contribution").abs(), descending=True, maintain_order=True)
    sections = [excerpt("The stocks that moved it most", largest, _MOST_SHOWN, "security")]
    for group in GROUPS:
        if len(totals := tables[group]) > 1:
            ordered = totals.sort("contribution", descending=True, maintain_order=True)
            sections.append(Section(f"By {group}", ordered))
    if len(changes):
        return (*sections, Section("Divisor changes before the open", changes))
    return (*sections, Section("The divisor did not change"))

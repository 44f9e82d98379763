"""A day of an index that follows series: what its return came from, and what set its weights."""

from datetime import date
from typing import Any

import polars as pl

from spcli.config.index import DerivedIndex, ManagedRiskIndex
from spcli.engine.files import ALLOCATIONS
from spcli.engine.results import stored_levels
from spcli.engine.series.followers import Follower
from spcli.insight.account import Account, Section, chosen
from spcli.insight.series import Labels, described_move, one_series, row_of_day
from spcli.levels.series import STANDARD
from spcli.numbers import percent
from spcli.overlays.interest import accrued

Term = tuple[str, float, str]  # its name, value and meaning
Part = tuple[str, str, float | None, float | None, float]

_TERMS = {"term": pl.String(), "value": pl.Float64(), "detail": pl.String()}
_PARTS = {
    **dict.fromkeys(("security_id", "name"), pl.String()),
    **dict.fromkeys(("weight", "return", "contribution"), pl.Float64()),
}


def explain_allocation(
    index: Follower[Any], day: date | None, wanted: Labels, by: str | None = None
) -> Account:
    standard = wanted._replace(variant=STANDARD)
    labels, series = one_series(stored_levels(index.stored), standard, index.id)
    row = row_of_day(series["date"], day, index)
    rows = index.stored.table(ALLOCATIONS).head(row + 1)
    moved = bool(row and rows["level"][row - 1])
    parts = pl.DataFrame(_parts(index.rules, rows) if moved else [], _PARTS, orient="row")
    tables = {"term": terms(index.rules, rows), "security": parts}
    index.enforce_strictness()
    day = rows["date"][-1]
    table = chosen(tables, by, index.id).select(pl.repeat(day, pl.len()).alias("date"), pl.all())
    sections = [Section("What the return came from", parts)] * (moved and by != "term")
    sections += [Section("As set at the close", tables["term"])] * (by != "security")
    move = described_move(series[row - 1 : row + 1]) if moved else str(day)
    return Account(table, f"{index.rules.name}, {labels}\n{move}", sections=tuple(sections))


def terms(rules: ManagedRiskIndex | DerivedIndex, rows: pl.DataFrame) -> pl.DataFrame:
    """Those of the last row, each following from the ones before it."""
    row = rows.row(-1, named=True)
    found = _managed(rules, row) if isinstance(rules, ManagedRiskIndex) else _derived(rules, row)
    return pl.DataFrame(found, _TERMS, orient="row")


def _managed(rules: ManagedRiskIndex, row: dict[str, Any]) -> list[Term]:
    found: list[Term] = []
    for horizon, decay in zip(("short", "long"), rules.variance.decays, strict=True):
        equity, bond = (row[f"{leg}_variance_{horizon}"] ** 0.5 for leg in ("equity", "bond"))
        joint = row[f"covariance_{horizon}"] / (equity * bond) if equity * bond else 0.0
        solved = row[f"target_weight_{horizon}"]
        aim = f"equity weight gives a volatility of {percent(rules.target_volatility)}"
        found += [
            (f"equity_volatility_{horizon}", equity, f"of {rules.equity.of}, decay {decay:g}"),
            (f"bond_volatility_{horizon}", bond, f"of {rules.bond.of}, decay {decay:g}"),
            (f"correlation_{horizon}", joint, "of the two"),
            (
                f"target_weight_{horizon}",
                solved,
                f"{'this' if solved else 'no'} {aim}",
            ),
        ]
    put, cap = rules.put, rules.max_leverage - rules.bond_weight
    hedged = row["target_weight"] * (1 + row["put_delta"])
    when = f"it applies with a lag of {rules.lag} days"
    return [
        *found,
        ("target_weight", row["target_weight"], "the lower of the two"),
        (
            "level_to_average",
            row["level"] / row["moving_average"],
            f"the level over its moving average of {put.average_years:g} years",
        ),
        (
            "put_delta",
            row["put_delta"],
            f"of a {put.maturity_years:g}-year put, struck at {percent(put.strike)} of the average",
        ),
        ("uncapped_weight", hedged, "the target weight times one plus the delta"),
        (
            "equity_weight",
            row["equity_weight"],
            f"{'held by' if hedged >= cap else 'under'} the cap of {percent(cap)}; {when}",
        ),
        ("bond_weight", row["bond_weight"], "fixed"),
        ("cash_weight", row["cash_weight"], f"the rest, at {rules.rate.of}"),
    ]


def _derived(rules: DerivedIndex, row: dict[str, Any]) -> list[Term]:
    how = "fixed"
    if control := rules.risk_control:
        cap = percent(control.max_leverage)
        how = f"the target of {percent(control.target)} over the volatility, and at most {cap}"
        how = f"held by the cap of {cap}" if row["equity_weight"] == control.max_leverage else how
    return [
        ("underlying_level", row["underlying_level"], f"of {rules.underlying.of}"),
        ("equity_weight", row["equity_weight"], f"{how}; it earns the next day's return"),
        ("cash_weight", row["cash_weight"], f"at {rules.rate.of}" if rules.rate else "no interest"),
    ]


def _parts(rules: ManagedRiskIndex | DerivedIndex, rows: pl.DataFrame) -> list[Part]:
    def change(column: str) -> float:
        return float(rows[column][-1] / rows[column][-2] - 1)

    if isinstance(rules, DerivedIndex):
        weight, gain = rows["equity_weight"][-2], change("underlying_level")
        rest = "hedge" if rules.hedge else "decrement" if rules.decrement else "cash"
        name, cash = rules.rate.of if rules.rate else rest, rows["cash_weight"][-2] or None
        return [
            (rules.underlying.of, "equity", weight, gain, weight * gain),
            (name, rest, cash, None, change("level") - weight * gain),
        ]
    # The first day's weights also serve for the closes before it.
    held = rows.row(max(len(rows) - 1 - rules.lag, 0), named=True)
    days, rates = rows["date"].tail(2).to_numpy(), rows["previous_rate"].gather([-1, -1]).to_numpy()
    gains = {
        "equity": (rules.equity.of, change("equity_level")),
        "bond": (rules.bond.of, change("bond_level")),
        "cash": (rules.rate.of, float(accrued(days, rates, rules.rate.days_a_year)[0])),
    }
    return [
        (name, role, held[f"{role}_weight"], gain, held[f"{role}_weight"] * gain)
        for role, (name, gain) in gains.items()
    ]

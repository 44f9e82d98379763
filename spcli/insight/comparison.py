"""Stored results against another's: levels, holdings, or both."""

from dataclasses import dataclass, replace
from datetime import date
from typing import Any

import polars as pl

from spcli.engine.results import stored_levels
from spcli.engine.runner import Runner
from spcli.errors import DataError, SpidxError, UsageError
from spcli.insight.account import Account, Section, chosen, excerpt
from spcli.insight.events import events_by_day
from spcli.insight.move import standout
from spcli.insight.series import ANY, Labels, all_series, fitting, one_series
from spcli.insight.sides import Beside, Moment, Side, holdings_beside
from spcli.insight.tracking import SUMMARY, Tracking, worst_first
from spcli.notices import some_of

_WORST_DAYS, _MOST_STOCKS = 5, 10
_VISIBLE = 5e-7  # rounds to a hundredth of a basis point
_BY_DAY = ("date", "level", "their_level", "return", "their_return", "difference", "events")


class ToleranceError(SpidxError):
    exit_status = 6


@dataclass(frozen=True)
class Terms:
    """What is compared, and how closely."""

    series: Labels = ANY
    first: date | None = None
    last: date | None = None
    moment: Moment = Moment()  # noqa: RUF009 (it is immutable)
    tolerance: float | None = None
    by: str | None = None


@dataclass(frozen=True)
class _Part:
    tables: dict[str, pl.DataFrame]
    sections: list[Section]
    breaches: list[str]


def compare(index: Runner[Any], other: Side, terms: Terms) -> Account:
    parts = [] if other.levels is None else [_levels(index, other, terms)]
    if found := holdings_beside(index, other, terms.moment, terms.last or date.max):
        parts.append(_holdings(found, terms.tolerance))
    if not parts:
        raise UsageError(f"{index.id} and {other.name} have neither levels nor holdings to compare")
    index.enforce_strictness()
    tables = {name: table for part in parts for name, table in part.tables.items()}
    table = chosen(tables, terms.by, f"The comparison with {other.name}")
    sections = [section for part in parts for section in part.sections]
    return Account(
        table,
        f"{index.definition.rules.name}, against {other.name}",
        sections=(Section(f"By {terms.by}", table),) if terms.by else tuple(sections),
        breaches=tuple(breach for part in parts for breach in part.breaches),
    )


def _levels(index: Runner[Any], other: Side, terms: Terms) -> _Part:
    assert other.levels is not None
    period = pl.col("date").is_between(terms.first or date.min, terms.last or date.max)
    levels = stored_levels(index.stored)
    ours, pairs, endings = all_series(levels), {}, []
    for stated, theirs in _paired(ours, all_series(other.levels), terms.series, index, other):
        labels, theirs = one_series(levels, stated, index.id)[0], theirs.filter(period)
        pairs[labels] = tracking = Tracking.of(ours[labels], theirs, terms.tolerance)
        own = ours[labels].filter(period)
        _note_days(index, own, theirs, other.name, len(tracking.days))
        if ending := _uneven_end((own["date"][-1], index.id), (theirs["date"][-1], other.name)):
            endings.append(ending)
        _note_choice(index, ours, stated, theirs)
    # Most series share their days, and so their events.
    calendars = {tuple(each.days["date"]): each.days["date"] for each in pairs.values()}
    events = {key: events_by_day(index, days) for key, days in calendars.items()}
    by_day = pl.concat(
        tracking.days.slice(1)
        .with_columns(events[tuple(tracking.days["date"])])
        .with_columns(**{name: pl.lit(label) for name, label in labels.given.items()})
        .select(*Labels._fields, *_BY_DAY, "differs")
        for labels, tracking in pairs.items()
    )
    rows = [labels.given | tracking.summary() for labels, tracking in pairs.items()]
    summary = pl.DataFrame(rows, dict.fromkeys(Labels._fields, pl.String()) | SUMMARY)
    breaches = [
        f"{labels}: {row['days_differing']:,} daily returns differ by more than "
        f"{terms.tolerance:g}, first on {row['first_differing']} and most on {row['worst_date']} "
        f"({row['worst_difference']:+.3g})"
        for labels, row in zip(pairs, rows, strict=True)
        if terms.tolerance is not None and row["days_differing"]
    ]
    for ending in dict.fromkeys(endings):
        if terms.tolerance is None:
            index.notices.note(f"{ending}: the days between are not compared")
        else:
            breaches.append(f"{ending}. To check only the days that both have, give --to.")
    return _Part(
        {"series": summary, "day": by_day}, _level_sections(index, summary, by_day), breaches
    )


def _paired(
    ours: dict[Labels, pl.DataFrame],
    theirs: dict[Labels, pl.DataFrame],
    wanted: Labels,
    index: Runner[Any],
    other: Side,
) -> list[tuple[Labels, pl.DataFrame]]:
    """Each of their series, with what is known of ours for it. The options overrule a lone one."""
    if len(theirs) == 1:
        return [(wanted.over(labels), rows) for labels, rows in theirs.items()]
    pairs = [
        (wanted.over(labels), rows)
        for labels, rows in theirs.items()
        if wanted.over(labels) == labels.over(wanted) and fitting(ours, wanted.over(labels))
    ]
    if not pairs:
        raise DataError(
            f"No {f'{wanted} ' if str(wanted) else ''}series is on both sides: {index.id} has "
            f"{some_of(ours, 9)}, and {other.name} has {some_of(theirs, 9)}"
        )
    return pairs


def _note_days(
    index: Runner[Any], ours: pl.DataFrame, theirs: pl.DataFrame, name: str, shared: int
) -> None:
    own, other = ours["date"], theirs["date"]
    if shared < 2:
        spans = [
            f"from {d[0]} to {d[-1]}" if len(d) else "none in the period" for d in (own, other)
        ]
        raise DataError(
            f"{index.id} and {name} have {'one day' if shared else 'no day'} in common, and a "
            f"return takes two. Our levels: {spans[0]}. Theirs: {spans[1]}."
        )
    inside = max(own[0], other[0]), min(own[-1], other[-1])
    for days, rest, whose in ((own, other, name), (other, own, index.id)):
        if len(lacking := days.filter(days.is_between(*inside) & ~days.is_in(rest.implode()))):
            index.notices.note(f"{whose} has no level on {some_of(lacking, 3)}: returns span them")


def _uneven_end(*ends: tuple[date, str]) -> str | None:
    (early, shorter), (late, longer) = sorted(ends)
    return f"{shorter} ends on {early}, and {longer} on {late}" if early < late else None


def _note_choice(
    index: Runner[Any], ours: dict[Labels, pl.DataFrame], stated: Labels, theirs: pl.DataFrame
) -> None:
    """A file seldom says in full which series it holds."""
    taken, *others = candidates = fitting(ours, stated)
    errors = {labels: Tracking.of(ours[labels], theirs, None).error for labels in candidates}
    bar = 0.9 * (errors[taken] or 0.0)
    closer = [(e, labels) for labels, e in errors.items() if e is not None and e < bar]
    if closer or (others and not stated.return_type):
        hint = f", though {min(closer)[1]} is closer" if closer else ""
        index.notices.note(
            f"Our {taken} series is compared{hint}. "
            "--currency, --return-type and --variant choose another."
        )


def _level_sections(
    index: Runner[Any], summary: pl.DataFrame, by_day: pl.DataFrame
) -> list[Section]:
    first, last = summary["first_date"].min(), summary["last_date"].max()
    shown = summary.drop("first_date", "last_date", "first_differing", "worst_date")
    sections = [Section(f"Levels from {first!s} to {last!s}", shown)]
    if not len(differing := by_day.filter("differs")):
        return [*sections, Section("The returns agree on every day")]
    columns = (*(Labels._fields if len(summary) > 1 else ()), "date", *_BY_DAY[3:])
    earliest = differing.sort("date", maintain_order=True).head(1)
    ranked = worst_first(differing).unique("date", keep="first", maintain_order=True)
    worst = excerpt("The worst days", ranked, _WORST_DAYS, "day")
    for section in (Section("The first day that differs", earliest), worst):
        assert section.table is not None
        days = section.table.select(*Labels._fields, "date").rows()
        movers = pl.Series(
            [standout(index, day, Labels(*labels)) for *labels, day in days], dtype=pl.String
        )
        sections.append(replace(section, table=section.table.select(*columns, standout=movers)))
    return sections


def _holdings(beside: Beside, tolerance: float | None) -> _Part:
    """A name that one side lacks differs by its whole weight or, with no weights, by too much."""
    table, when, stale = beside
    both, size = table.filter(held_by="both"), pl.col("difference").abs()
    line = f"{len(both):,} names are on both sides"
    if weighed := table["difference"].null_count() < len(table):
        line += f", and the weights are {table.select(size.sum()).item() / 2:.2%} apart, one way"
    sections = [Section(f"Holdings {when}", remark=line)]
    for side, title in (("ours", "Only in ours"), ("theirs", "Only in theirs")):
        if len(rows := worst_first(table.filter(held_by=side))):
            shown = rows.select(
                "security_id", "name", "weight" if side == "ours" else "their_weight"
            )
            sections.append(excerpt(f"{title} ({len(rows):,})", shown, _MOST_STOCKS, "security"))
    if len(apart := worst_first(both.filter(size >= _VISIBLE)).drop("held_by")):
        sections.append(excerpt("The largest differences", apart, _MOST_STOCKS, "security"))
    breaches = [stale] if stale and tolerance is not None else []
    if tolerance is not None:
        beyond = size > tolerance if weighed else pl.col("held_by") != "both"
        if len(names := worst_first(table.filter(beyond))["security_id"]):
            fault = f"weigh more than {tolerance:g} apart" if weighed else "are on one side only"
            breaches.append(f"{len(names):,} holdings {fault} {when}: {some_of(names)}")
    return _Part({"security": table}, sections, breaches)

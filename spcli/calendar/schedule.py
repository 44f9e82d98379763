"""Date rules, resolved against a calendar into an index's reviews."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from datetime import date, timedelta
from typing import Literal

from spcli.calendar.business import IndexCalendar
from spcli.config.definition import Definition
from spcli.config.index import EquityIndex
from spcli.config.schedule import DateRule, Dates, Schedule
from spcli.days import DAY, month_end, month_start
from spcli.errors import ConfigError, DataError

Kind = Literal["rebalance", "reweighting", "share_update"]


@dataclass(frozen=True)
class Review:
    """A rebalance, reweighting or share update. It takes effect after the effective close."""

    kind: Kind
    reference: date
    price: date  # the reference date, where the index has no price date
    effective: date
    fundamentals: date
    has_price_date: bool = True


def reviews(
    index: Definition[EquityIndex],
    calendar: IndexCalendar,
    first: date,
    last: date,
    moves: Mapping[date, date],
) -> list[Review]:
    """Those effective in the period, one for a day at most. `moves` are the committee's."""
    since, through = min([first, *moves]), max([last, *moves])
    found: dict[date, Review] = {}
    for period in index.periods:
        start, end = max(since, period.start), min(through, period.until - DAY)
        # Of two on one day the later prevails: a rebalance brings new shares and weights anyway.
        for review in _scheduled(index, period.rules, calendar, start, end) if start <= end else ():
            found[review.effective] = review
    if strays := sorted(set(moves) - set(found)):
        raise DataError(
            *(f"overrides ({index.id}, {day}, move): no review is effective then" for day in strays)
        )
    moved = (_moved(review, calendar, moves) for review in found.values())
    return sorted((r for r in moved if first <= r.effective <= last), key=lambda r: r.effective)


def resolved(
    kind: Kind, dates: Dates, calendar: IndexCalendar, first: date, last: date
) -> Iterator[Review]:
    month = month_start(first, -1)  # a date may roll into the next month
    while month <= last + timedelta(days=31):
        if month.month in dates.months:
            review = _review(kind, dates, calendar, month)
            if first <= review.effective <= last:
                yield review
        month = month_start(month, 1)


def _scheduled(
    index: Definition[EquityIndex],
    rules: EquityIndex,
    calendar: IndexCalendar,
    first: date,
    last: date,
) -> Iterator[Review]:
    if rules.share_updates:
        yield from resolved("share_update", rules.share_updates, calendar, first, last)
    if reweighting := rules.reweighting:
        for review in resolved("reweighting", reweighting, calendar, first, last):
            full = reweighting.full_review_on_country_change and _countries_changed(
                index, calendar, review.effective
            )
            month = month_start(review.effective)
            yield _review("rebalance", rules.schedule, calendar, month) if full else review
        for day in map(calendar.calculation.next_or_same, reweighting.also_on):
            if first <= day <= last:
                yield Review("reweighting", day, day, day, day)
    yield from resolved("rebalance", rules.schedule, calendar, first, last)


def _countries_changed(index: Definition[EquityIndex], calendar: IndexCalendar, day: date) -> bool:
    rules = index.on(day)
    *_, previous = resolved("rebalance", rules.schedule, calendar, month_start(day, -13), day)
    return index.on(previous.effective).screens.countries != rules.screens.countries


def _review(kind: Kind, dates: Dates, calendar: IndexCalendar, month: date) -> Review:
    known = {"effective": _resolve(dates.effective, calendar, month, {})}
    known["reference"] = reference = _resolve(dates.reference, calendar, month, known)
    price, fundamentals = (
        _resolve(rule, calendar, month, known) if rule else reference
        for rule in (dates.price, dates.fundamentals if isinstance(dates, Schedule) else None)
    )
    if not reference <= price <= known["effective"]:
        raise ConfigError(
            f"The {kind} of {month:%Y-%m} has its dates out of order: reference {reference}, "
            f"price {price}, effective {known['effective']}. Check the schedule's rules."
        )
    return Review(kind, reference, price, known["effective"], fundamentals, bool(dates.price))


def _resolve(rule: DateRule, calendar: IndexCalendar, month: date, known: dict[str, date]) -> date:
    days, month = calendar.for_rules, month_start(month, -rule.months_back)
    if rule.anchor == "nth weekday":
        day = month + timedelta(days=(rule.weekday - month.weekday()) % 7, weeks=rule.nth)
    elif rule.anchor == "last business day":
        day = days.previous_or_same(month_end(month))
    else:
        day = known[rule.anchor]
    if rule.business_days_back:
        return days.back(day, rule.business_days_back)
    if rule.previous_weekday is not None:
        day -= timedelta(days=(day.weekday() - rule.previous_weekday - 1) % 7 + 1)
    if rule.next_weekday is not None:
        day += timedelta(days=(rule.next_weekday - day.weekday() - 1) % 7 + 1)
    day -= timedelta(weeks=rule.weeks_back)
    following = calendar.rule.roll == "following"
    return days.next_or_same(day) if following else days.previous_or_same(day)


def _moved(review: Review, calendar: IndexCalendar, moves: Mapping[date, date]) -> Review:
    day = moves.get(review.effective)
    if day is None:
        return review
    if day < review.reference or day not in calendar.calculation:
        raise DataError(
            f"overrides ({review.effective}, move): {day} must be a day on which the index "
            f"calculates, on or after the reference date {review.reference}"
        )
    return replace(review, effective=day, price=min(review.price, day))

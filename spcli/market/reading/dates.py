"""Dates in their usual spellings. A timestamp gives the day as written, in its own zone."""

import re
from collections.abc import Sequence
from datetime import date, timedelta

import polars as pl

from spcli.errors import DataError
from spcli.market.reading.options import DateOrder
from spcli.market.reading.sheet import SPACES, Sheet, respelled
from spcli.market.reading.words import is_missing
from spcli.notices import Notices

_ORDERS: tuple[DateOrder, ...] = ("dmy", "mdy", "ymd")
_MONTH_NAMES = (
    "january february march april may june july august september october november december"
)
_MONTHS = {
    name[:length]: number
    for number, name in enumerate(_MONTH_NAMES.split(), 1)
    for length in (3, 4, 9)
}
_TIME = (
    r"(?i)(T|,?\s+)\d{1,2}:\d\d(:\d\d([.,]\d+)?)?\s*([AP]M)?"
    r"\s*([A-Z]{1,4})?\s*([+-]\d\d(:?\d\d)?)?$"
)
_FILLER = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\b|(?<=\d)(st|nd|rd|th)\b")
_EXCEL_EPOCH = date(1899, 12, 30)
_SERIAL = re.compile(r"([0-9]{5})([.,][0-9]+)?")
_SERIAL_OF_1970 = 25569
_ENOUGH_DATES = 10
_FRIDAY, _SUNDAY = 5, 7

# What a text means in each order of day, month and year in which it is a date.
Readings = dict[DateOrder, date]


def read_dates(
    sheet: Sheet, positions: Sequence[int], order: DateOrder | None, notices: Notices
) -> list[pl.Series]:
    """The columns of one file share one order of day and month."""
    columns = {at: _iso(sheet.texts(at)) for at in positions}
    spelled = {at: _day_part(sheet.texts(at)) for at, days in columns.items() if days is None}
    readings = {
        text: _readings(text, order)
        for texts in spelled.values()
        for text in texts.unique().drop_nulls()
        if not is_missing(text)
    }
    unread = [text for text, found in readings.items() if not found]
    serials = {text: int(m[1]) for text in readings if (m := _SERIAL.fullmatch(text))}
    if serials and max(serials.values()) < _SERIAL_OF_1970:
        unread += serials  # more likely the day numbers of Unix, SAS or Stata than Excel's
    if unread:
        cause = "is not a date. Write it as YYYY-MM-DD."
        faults = (sheet.faults(at, texts.is_in(unread), cause) for at, texts in spelled.items())
        raise DataError(*(fault for some in faults for fault in some))
    chosen = _order(sheet, spelled, readings, order)
    for at, texts in spelled.items():
        columns[at] = respelled(texts, lambda text: readings.get(text, {}).get(chosen), pl.Date())
    found = {at: days for at, days in columns.items() if days is not None}
    for at in spelled:
        if _look_early(sheet.texts(at), found[at]):
            notices.warn(
                f"{sheet.quote(at, sheet.texts(at).is_not_null().arg_true()[0])} is taken on the "
                "day as written, which gives Sundays and no Fridays. If the times are not in the "
                "exchange's zone, the dates are a day early: save them as plain dates."
            )
    return list(found.values())


def is_date(text: str) -> bool:
    return bool(possible_dates(text))


def possible_dates(text: str) -> Readings:
    return _readings(re.sub(_TIME, "", text.strip(SPACES)), None)


def _look_early(texts: pl.Series, days: pl.Series) -> bool:
    """Midnight in Asia or Europe, moved to a zone further west, falls on the day before."""
    weekdays = set(days.dt.weekday().unique())
    if _SUNDAY not in weekdays or _FRIDAY in weekdays:
        return False
    return texts.str.contains(r"[T\s](0[1-9]|[12]\d):\d\d.*(Z|UTC|GMT|[+-]\d\d(:?\d\d)?)$").all()


def _iso(texts: pl.Series) -> pl.Series | None:
    text = pl.first()
    day = text.str.to_date("%Y-%m-%d", strict=False)
    full = (text.str.len_bytes() == len("YYYY-MM-DD")) & (day >= date(1000, 1, 1))
    days = texts.to_frame().lazy().select(pl.when(full).then(day)).collect().to_series()
    return days if days.null_count() == texts.null_count() else None


def _day_part(texts: pl.Series) -> pl.Series:
    old = texts.unique().drop_nulls()
    new = old.str.strip_chars(SPACES).str.replace(_TIME, "")
    return texts if new.equals(old) else texts.replace(old, new)


def _readings(text: str, order: DateOrder | None) -> Readings:
    if serial := _SERIAL.fullmatch(text):
        return dict.fromkeys(_ORDERS, _EXCEL_EPOCH + timedelta(int(serial[1])))
    if compact := re.fullmatch(r"((?:1[89]|2[01]|99)\d\d)(\d\d)(\d\d)(\.0)?", text):
        text = "-".join(compact.groups()[:3])
    text = _FILLER.sub("", text.lower())
    parts = re.findall(r"[0-9]+|[a-z]+|[^-/.,\s年月日년월일]", text)
    if len(parts) != 3:
        return {}
    first, second, third = parts
    if first in _MONTHS:
        fixed = _date(third, first, second)
    elif len(first) == 4 or (second in _MONTHS and len(third) == 2 and order == "ymd"):
        fixed = _date(first, second, third)
    elif second in _MONTHS:
        fixed = _date(third, second, first)
    else:
        days = _date(third, second, first), _date(third, first, second), _date(first, second, third)
        return {order: day for order, day in zip(_ORDERS, days, strict=True) if day}
    return dict.fromkeys(_ORDERS, fixed) if fixed else {}


def _date(year: str, month: str, day: str) -> date | None:
    if len(year) not in (2, 4) or len(day) > 2 or (len(month) > 2 and month not in _MONTHS):
        return None
    try:
        century = 0 if len(year) == 4 else 2000 if int(year) < 50 else 1900
        return date(century + int(year), _MONTHS.get(month) or int(month), int(day))
    except ValueError:
        return None


def _order(
    sheet: Sheet,
    spelled: dict[int, pl.Series],
    readings: dict[str, Readings],
    given: DateOrder | None,
) -> DateOrder:
    def first(texts: list[str]) -> tuple[str, Readings]:
        found = ((at, column.is_in(texts).arg_true()) for at, column in spelled.items())
        row, at = min((rows[0], at) for at, rows in found if len(rows))
        return sheet.quote(at, row), readings[spelled[at][row]]

    against = {o: [text for text, found in readings.items() if o not in found] for o in _ORDERS}
    possible = [order for order in _ORDERS if not against[order]]
    if not possible:
        raise DataError(
            f"{first(against['dmy'])[0]} cannot have the day first, and",
            f"{first(against['mdy'])[0]} cannot have the month first. Write dates in one way.",
        )
    if given in possible:
        return given

    def span(order: DateOrder) -> timedelta:
        days = [found[order] for found in readings.values()]
        return max(days) - min(days)

    # 15/01/24 may be 2015-01-24, but then a fortnight's dates would be scattered over the years.
    rivals = "ymd" in possible and len(possible) > 1
    if rivals and len(readings) >= _ENOUGH_DATES and span("ymd") > span(possible[0]):
        possible.remove("ymd")
    if open_texts := [t for t, found in readings.items() if len({found[o] for o in possible}) > 1]:
        quote, found = first(open_texts)
        ways = " or ".join(f"--date-order {order} ({found[order]})" for order in possible)
        raise DataError(f"{quote} is ambiguous, and no other date settles it. Give {ways}.")
    return possible[0]

"""Exchanges' holiday calendars from `exchange_calendars`, cached because they build slowly."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date
from functools import cache
from importlib.util import find_spec
from pathlib import Path

import numpy as np

from spcli.cache import recall, remember
from spcli.days import span

# Every calendar covers these days, whatever today's date.
FIRST_DAY, LAST_DAY = date(1980, 1, 1), date(2059, 12, 31)
ALL_DAYS = span(FIRST_DAY, LAST_DAY)
CLOSED, OPEN, UNKNOWN = 0, 1, 2
_LAST_PUBLISHED = date(2040, 12, 31)


@cache
def published_status(name: str) -> np.ndarray:
    """CLOSED, OPEN or UNKNOWN for each of `ALL_DAYS`."""
    if name not in _calendar_names():
        return np.full(len(ALL_DAYS), UNKNOWN, dtype=np.uint8)
    entry = f"calendars/{_library_key()}/{name}"
    content = recall(entry)
    if content is None or len(content) != len(ALL_DAYS):
        content = _build(name).tobytes()
        remember(entry, content)
    return np.frombuffer(content, dtype=np.uint8)


@cache
def _calendar_names() -> list[str]:
    entry = f"calendars/{_library_key()}/names.txt"
    content = recall(entry)
    if not content or not content.endswith(b"\n"):
        import exchange_calendars

        names = exchange_calendars.get_calendar_names(include_aliases=False)
        content = "".join(f"{name}\n" for name in names if name.isalpha()).encode()
        remember(entry, content)
    return content.decode(errors="replace").split()


@cache
def _library_key() -> str:
    """Changes when the library is upgraded, and is found without importing it."""
    spec = find_spec("exchange_calendars")
    assert spec and spec.origin
    status = Path(spec.origin).stat()
    return f"{status.st_size:x}-{status.st_mtime_ns:x}-{FIRST_DAY:%Y}-{_LAST_PUBLISHED:%Y}"


def _build(name: str) -> np.ndarray:
    from exchange_calendars.calendar_utils import global_calendar_dispatcher

    factory = global_calendar_dispatcher._calendar_factories[name]
    earliest, latest = factory.bound_min(), factory.bound_max()
    first = max(FIRST_DAY, earliest.date()) if earliest else FIRST_DAY
    last = min(_LAST_PUBLISHED, latest.date()) if latest else _LAST_PUBLISHED
    with _holidays_only_between(first, last):
        sessions = factory(start=first, end=last).sessions.to_numpy().astype("datetime64[D]")
    status = np.full(len(ALL_DAYS), UNKNOWN, dtype=np.uint8)
    status[(first - FIRST_DAY).days : (last - FIRST_DAY).days + 1] = CLOSED
    status[(sessions - ALL_DAYS[0]).astype(np.intp)] = OPEN
    return status


@contextmanager
def _holidays_only_between(first: date, last: date) -> Iterator[None]:
    """By default pandas works out every holiday to the year 2200, which is most of the time."""
    from pandas import Timestamp
    from pandas.tseries.holiday import AbstractHolidayCalendar as Holidays

    default = Holidays.start_date, Holidays.end_date
    Holidays.start_date = Timestamp(first.year - 1, 1, 1)
    Holidays.end_date = Timestamp(last.year + 1, 12, 31)
    try:
        yield
    finally:
        Holidays.start_date, Holidays.end_date = default

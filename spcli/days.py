"""Calendar-day arithmetic. One day is a `date`, many are an array of `datetime64[D]`."""

from datetime import date, timedelta

import numpy as np
from numpy.typing import NDArray

Days = NDArray[np.datetime64]

DAY = timedelta(days=1)
FRIDAY, SATURDAY, SUNDAY = 4, 5, 6


def as_days(*dates: date) -> Days:
    return np.array(dates, dtype="datetime64[D]")


def span(first: date, last: date) -> Days:
    """Every calendar day from `first` to `last`, both included."""
    return np.arange(np.datetime64(first), np.datetime64(last + DAY))


def weekdays(days: Days) -> NDArray[np.int64]:
    """Monday is 0."""
    return (days.astype(np.int64) + 3) % 7


def month_start(day: date, months: int = 0) -> date:
    year, month = divmod(day.year * 12 + day.month - 1 + months, 12)
    return date(year, month + 1, 1)


def month_end(day: date, months: int = 0) -> date:
    return month_start(day, months + 1) - DAY


def add_months(day: date, months: int) -> date:
    """The same day of another month, or that month's last if it is shorter."""
    last = month_end(day, months)
    return last.replace(day=min(day.day, last.day))

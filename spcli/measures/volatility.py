"""Realised volatility, and the window over which it is measured."""

from datetime import timedelta

import numpy as np

from spcli.arrays import Codes, Floats
from spcli.config.screens import Window
from spcli.days import DAY, Days, add_months, span
from spcli.market.view import MarketView
from spcli.measures.returns import deviation, price_returns
from spcli.sets import distinct, grouped

_AT_ONCE = 600  # stocks whose returns fit in the processor's cache


def window_starts(view: MarketView, codes: Codes, window: Window) -> Days:
    """The day before each stock's first return. NaT if its exchange has too few sessions."""
    if window.months:
        start = add_months(view.day, -window.months)
        view.require_history(start, f"a window of {window.months} months")
        return np.full(len(codes), np.datetime64(start))
    assert window.sessions
    names, exchange = grouped(view.attribute("exchange", codes))
    first = [(exchange == i).argmax() for i in range(len(names))]
    # Twice the sessions in calendar days is enough, unless an exchange was long closed.
    for earliest in (view.day - timedelta(2 * window.sessions + 10), view.first_day):
        days = span(min(earliest, view.day), view.day)[::-1]
        reached = view.sessions(days, codes[first]).cumsum(axis=0) > window.sessions
        if reached[-1].all():
            break
    if not reached.any():
        view.require_history(view.first_day - DAY, f"a window of {window.sessions} sessions")
    return np.where(reached[-1], days[reached.argmax(axis=0)], np.datetime64("NaT"))[exchange]


def volatility(view: MarketView, codes: Codes, starts: Days) -> Floats:
    """The standard deviation of daily price returns after `starts`, not annualised."""
    values = np.full(len(codes), np.nan)
    for start in distinct(starts[~np.isnat(starts)]):
        alike = np.flatnonzero(starts == start)
        for some in np.array_split(alike, 1 + len(alike) // _AT_ONCE):
            values[some] = deviation(price_returns(view, codes[some], start.item())[1])
    return values

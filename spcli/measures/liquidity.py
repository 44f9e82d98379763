"""Value and days traded, over the sessions of each stock's own exchange."""

from datetime import timedelta

import numpy as np

from spcli.arrays import Bools, Codes, Floats, ratio
from spcli.config.screens import ValueTraded
from spcli.days import DAY, Days, add_months, span
from spcli.market.view import MarketView

_LONGEST_HOLIDAY = timedelta(days=7)  # data may start on the first session after one


def trailing_days(view: MarketView, months: int) -> Days:
    start = add_months(view.day, -months)
    view.require_history(start + _LONGEST_HOLIDAY, f"trading over {months} months")
    return span(start + DAY, view.day)


def value_traded(view: MarketView, codes: Codes, rule: ValueTraded, needed: Bools) -> Floats:
    """Converted day by day. A session without a trade counts as zero."""
    days = trailing_days(view, rule.months)
    turnover = view.turnover(days, codes)
    traded = turnover > 0
    rates = view.conversion(codes, days, rule.currency, traded & needed)
    values = np.where(traded, turnover * rates, 0.0)
    if rule.measure == "total":
        return values.sum(axis=0)
    sessions = view.sessions(days, codes)
    count = sessions.sum(axis=0)
    if rule.measure == "advt":
        return values.sum(axis=0) / np.maximum(count, 1)
    ordered = np.sort(np.where(sessions, values, np.inf), axis=0)
    middle = np.take_along_axis(ordered, np.array([(count - 1) // 2, count // 2]), axis=0)
    return np.where(count > 0, middle.mean(axis=0), 0.0)


def annual_value_traded(view: MarketView, codes: Codes, currency: str, needed: Bools) -> Floats:
    """Twelve months' value traded. That of a younger listing is scaled up to a year."""
    year = ValueTraded(measure="total", months=12, currency=currency)
    days = trailing_days(view, year.months)
    sessions = view.sessions(days, codes)
    listed = sessions & (days[:, None] >= view.first_priced(codes))
    scale = np.nan_to_num(ratio(sessions.sum(axis=0), listed.sum(axis=0)))
    return value_traded(view, codes, year, needed) * scale


def traded(view: MarketView, codes: Codes, days: Days) -> Bools:
    """A close counts as a trade, unless the day's volume is known to be zero."""
    priced = view.priced(days, codes)
    return priced & (view.turnover(days, codes) != 0) if view.has_turnover else priced


def fewest_days_in_a_month(view: MarketView, codes: Codes, months: int) -> Floats:
    """Calendar months, the last being that of the reference date."""
    trailing_days(view, months)
    days = span(add_months(view.day.replace(day=1), 1 - months), view.day)
    _, month_starts = np.unique(days.astype("datetime64[M]"), return_index=True)
    return np.add.reduceat(traded(view, codes, days).astype(float), month_starts).min(axis=0)

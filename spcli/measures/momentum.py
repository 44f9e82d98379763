"""Price momentum, per unit of the risk taken in the same span."""

from datetime import date, timedelta

import numpy as np

from spcli.arrays import Bools, Codes, Floats
from spcli.config.selection import Momentum
from spcli.days import month_end, span
from spcli.market.view import MarketView
from spcli.measures.liquidity import traded
from spcli.measures.returns import deviation, price_returns


def momentum(
    view: MarketView, codes: Codes, rule: Momentum, effective: date
) -> tuple[Floats, Floats]:
    """Risk-adjusted momentum, and the days traded in its span."""
    start, late_start, end = (
        month_end(effective, -months)
        for months in (rule.from_months, rule.short_from_months, rule.to_months)
    )
    view.require_history(start, "momentum")
    view = view.earlier(end)

    def has_close(day: date) -> Bools:
        return view.priced(span(day - timedelta(rule.seek_days), day), codes).sum(axis=0) > 0

    whole = has_close(start)
    days, returns = price_returns(view, codes, start)
    returns[(days[:, None] <= np.datetime64(late_start)) & ~whole] = np.nan
    change = np.nanprod(1 + returns, axis=0) - 1
    measurable = (whole | has_close(late_start)) & has_close(view.day)
    days_traded = traded(view, codes, days).sum(axis=0).astype(np.float64)
    return np.where(measurable, change / deviation(returns), np.nan), days_traded

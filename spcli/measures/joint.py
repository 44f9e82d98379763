"""Stocks of many exchanges, observed together on an index's business days."""

from typing import NamedTuple

import numpy as np

from spcli.arrays import Bools, Codes, Floats, Ints, fill_gaps, ratio
from spcli.days import FRIDAY, Days, span, weekdays
from spcli.market.view import MarketView
from spcli.measures.returns import total_return_prices


class JointPrices(NamedTuple):
    days: Days
    local: Floats  # total return prices, gaps filled
    missing: Floats  # each stock's share of days that had to be filled

    @property
    def zero_returns(self) -> Floats:
        return (self.local[1:] == self.local[:-1]).mean(axis=0)


def joint_prices(view: MarketView, codes: Codes, days: Days) -> JointPrices:
    """A day without volume has no price, and nor has a stock's first day of trading."""
    start = days[0].item()
    view.require_history(start, f"a history of {len(days)} business days")
    rows, turnover = _observed(view, codes, days)
    prices = np.take_along_axis(total_return_prices(view, codes, start), rows, axis=0)
    prices[~(turnover > 0) | (days[0] + rows == view.first_traded(codes))] = np.nan
    return JointPrices(days, fill_gaps(prices), np.isnan(prices).mean(axis=0))


def joint_adv(
    view: MarketView, codes: Codes, days: Days, currency: str, needed: Bools
) -> tuple[Floats, Floats]:
    """The average value traded on the days with a trade, and the share of days without."""
    view.require_history(days[0].item(), f"an ADV over {len(days)} business days")
    _, turnover = _observed(view, codes, days)
    traded = turnover > 0
    values = np.where(traded, turnover * view.conversion(codes, days, currency, traded & needed), 0)
    count = traded.sum(axis=0)
    return np.where(count > 0, ratio(values.sum(axis=0), count), 0.0), (~traded).mean(axis=0)


def converted_returns(view: MarketView, codes: Codes, prices: JointPrices, currency: str) -> Floats:
    days = prices.days
    rates = view.conversion(codes, days, currency, np.ones(len(codes), dtype=np.bool_))
    # Total return prices run on through a change of quote currency, in the units they began in.
    for change in view.adjustments(days[0].item(), codes):
        action = change.action
        if action.type == "requote":
            since, column = days >= np.datetime64(action.ex_date), codes.searchsorted(action.code)
            if not np.isnan(change.before):
                rates[since, column] *= change.after / change.before
            elif since.any():  # every price is in the new currency
                rates[~since, column] = rates[since, column][0]
    values = prices.local * rates
    return values[1:] / values[:-1] - 1


def _observed(view: MarketView, codes: Codes, days: Days) -> tuple[Ints, Floats]:
    """Which calendar day, counted from the first, stands for each of `days`; and its turnover.

    A market that rests on Friday is seen through the Sunday after.
    """
    every_day = span(days[0].item(), view.day)
    priced = view.priced(every_day, codes)
    rows = (days - days[0]).astype(np.intp)
    sundays = np.where((weekdays(days) == FRIDAY) & (rows + 2 < len(every_day)), rows + 2, rows)
    chosen = np.where(priced[sundays] & ~priced[rows], sundays[:, None], rows[:, None])
    return chosen, np.take_along_axis(view.turnover(every_day, codes), chosen, axis=0)

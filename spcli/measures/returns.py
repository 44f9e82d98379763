"""Daily returns in local currency, against the previous close as the day's actions adjust it."""

from collections.abc import Iterator
from datetime import date

import numpy as np

from spcli.arrays import Codes, Floats, ratio
from spcli.days import DAY, Days, span
from spcli.market.adjustments import Adjustment
from spcli.market.view import MarketView

FLAT = 1e-12  # a deviation below this is rounding noise


def price_returns(view: MarketView, codes: Codes, start: date) -> tuple[Days, Floats]:
    """For each day after `start` on which any of the stocks has a close. NaN without one."""
    days = span(start + DAY, view.day)
    priced = view.priced(days, codes)
    rows = np.flatnonzero(priced.any(axis=1))
    days, closes = days[rows], view.closes(span(start, view.day), codes)
    growth = closes[rows + 1]
    growth /= closes[rows]
    for row, column, adjustment in _adjustments(view, codes, start):
        if priced[row - 1, column]:
            growth[rows.searchsorted(row - 1), column] *= _restored(adjustment, closes[row, column])
    growth -= 1
    np.copyto(growth, np.nan, where=~priced[rows])
    return days, growth


def total_return_prices(view: MarketView, codes: Codes, start: date) -> Floats:
    """For each calendar day from `start`: the vendor's where given, else from the actions."""
    days = span(start, view.day)
    closes = view.closes(days, codes)
    paid = view.dividends(start, codes)
    rows, columns = (paid.ex_dates - days[0]).astype(np.intp), codes.searchsorted(paid.codes)
    amounts = paid.amounts.copy()
    for i in np.flatnonzero(paid.currencies != ""):
        day, code = paid.ex_dates[i : i + 1], paid.codes[i : i + 1]
        own = view.earlier(day[0].item()).attribute("currency", code)[0]
        payer = f"the dividend of {view.ids(code)[0]}"
        amounts[i] *= view.rates(day).required(str(paid.currencies[i]), str(own), day, payer)[0]
    # Scaling the closes, rather than compounding returns, keeps a zero return exactly zero.
    growth = np.ones_like(closes)
    np.add.at(growth, (rows, columns), amounts / closes[rows, columns])
    for row, column, adjustment in _adjustments(view, codes, start):
        growth[row, column] *= _restored(adjustment, closes[row, column])
    prices = closes * np.nan_to_num(growth, nan=1.0).cumprod(axis=0)
    prices[~view.priced(days, codes)] = np.nan
    vendors = view.vendor_total_return(days, codes)
    return prices if vendors is None else np.where(np.isnan(vendors).all(axis=0), prices, vendors)


def deviation(returns: Floats) -> Floats:
    """Each column's sample standard deviation. NaN if it has under two returns, or is flat."""
    missing = np.isnan(returns)
    count = len(returns) - missing.view(np.uint8).sum(axis=0, dtype=np.int32)
    centred = returns.copy()
    np.copyto(centred, 0.0, where=missing)
    centred -= ratio(_totals(centred), count)
    np.copyto(centred, 0.0, where=missing)
    centred *= centred
    result = np.sqrt(ratio(_totals(centred), np.maximum(count - 1, 0)))
    return np.where(result > FLAT, result, np.nan)


def _totals(table: Floats) -> Floats:
    """Day by day, even for a lone column, so that no stock's bits depend on the others."""
    return table.sum(axis=0) if table.shape[1] > 1 or not len(table) else table.cumsum(axis=0)[-1]


def _adjustments(
    view: MarketView, codes: Codes, start: date
) -> Iterator[tuple[int, int, Adjustment]]:
    for adjustment in view.adjustments(start, codes):
        action = adjustment.action
        yield (action.ex_date - start).days, int(codes.searchsorted(action.code)), adjustment


def _restored(adjustment: Adjustment, close: float) -> float:
    """What undoes an action's effect on the day's close. NaN if a spin-off has no price yet."""
    if adjustment.action.type == "spin_off":
        return 1 + adjustment.cash / close
    return adjustment.before / adjustment.after

"""The book of a past day, rebuilt from the log of positions and the market."""

from datetime import date

import numpy as np

from spcli.days import DAY, as_days
from spcli.levels.book import Book, SpinOff
from spcli.levels.positions import Positions
from spcli.levels.upkeep import LONGEST_WAIT, Setting


def book_on(day: date, positions: Positions, setting: Setting) -> Book:
    """At the close of a calculation day. It has no divisor or level: those are not in the log."""
    holdings, prices = positions.on(day), setting.market.prices
    held, before = set(holdings.codes.tolist()), setting.calendar.calculation.back(day, 1)
    closes = prices.closes[prices.row(day), holdings.codes]
    spin_offs = {}
    for action in setting.market.actions.between(day - LONGEST_WAIT, day):
        child = action.other
        if action.type != "spin_off" or child is None or child not in held:
            continue
        if child in positions.on(action.ex_date - DAY).codes or not positions.covers(
            action.ex_date
        ):
            continue  # it did not come in by this spin-off
        if not setting.has_traded(child, action.ex_date, before):
            spin_offs[child] = SpinOff(action.code, action.ex_date)
        if not setting.has_traded(child, action.ex_date, day):
            closes[holdings.codes == child] = 0.0
    final_prices = {
        action.code: setting.final_price(action, day)
        for action in setting.priced_out(day)
        if action.code in held
    }
    for code, price in final_prices.items():
        closes[holdings.codes == code] = price
    rates = setting.rates(holdings.codes, as_days(day), closes)[0]
    return Book(day, holdings, closes, rates, np.nan, np.nan, spin_offs, final_prices)

"""Closes through a stretch of days in which the holdings do not change."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from spcli.arrays import Bools, Codes, Floats
from spcli.days import Days
from spcli.levels.book import Book
from spcli.levels.upkeep import Setting
from spcli.market.actions import Action


class Payouts(NamedTuple):
    """Regular dividends received, in the index's currency."""

    rows: np.ndarray  # of the stretch
    codes: Codes
    cash: Floats
    withheld: Floats  # a fraction; NaN where the country has no rate


class Stretch(NamedTuple):
    days: Days
    opening: Book
    closes: Floats  # a row per day
    rates: Floats
    payouts: Payouts
    carried: Bools  # the exchange was open, but the stock had no close

    @property
    def values(self) -> Floats:
        # Summed along contiguous rows, so a day's bits do not depend on the days around it.
        return np.ascontiguousarray(self.opening.holdings.shares * self.closes * self.rates).sum(1)

    def columns(self) -> dict[str, np.ndarray]:
        book, paid, count = self.opening, self.payouts, len(self.days)
        values, net = self.values, paid.cash * (1 - np.fmax(paid.withheld, 0.0))
        return {
            "date": self.days,
            "market_value": values,
            "divisor": np.full(count, book.divisor),
            # With nothing held there is no divisor, and the level stands still.
            "level": values / book.divisor if book.divisor else np.full(count, book.level),
            "dividends": np.bincount(paid.rows, paid.cash, count).astype(np.float64),
            "net_dividends": np.bincount(paid.rows, net, count).astype(np.float64),
        }

    def closing(self, level: float) -> Book:
        day, closes, rates = self.days[-1].item(), self.closes[-1], self.rates[-1]
        return replace(self.opening, day=day, closes=closes, rates=rates, level=level)


def value_stretch(
    book: Book, days: Days, share_factors: Sequence[tuple[Action, float]], setting: Setting
) -> Stretch:
    """`book` is the index at the open of the first day."""
    market, codes = setting.market, book.holdings.codes
    cells = market.prices.rows(days)[:, None] * len(market.securities) + codes
    closes, unpriced = market.prices.closes.take(cells), ~market.prices.priced.take(cells)
    for code, spin_off in book.spin_offs.items():
        if not setting.has_traded(code, spin_off.ex_date, days[-1].item()):
            closes[:, book.position(code)] = 0.0
    for code, price in book.final_prices.items():
        closes[:, book.position(code)], unpriced[:, book.position(code)] = price, False
    if unpriced.any():
        rows, columns = np.nonzero(unpriced)
        exchanges = market.securities.attribute("exchange", codes[columns], days[rows])
        unpriced[rows, columns] = setting.exchanges.are_open(exchanges, days[rows])
    rates = setting.rates(codes, days, closes)
    payouts = _payouts(book, days, rates, share_factors, setting)
    return Stretch(days, book, closes, rates, payouts, unpriced)


def _payouts(
    book: Book,
    days: Days,
    rates: Floats,
    share_factors: Sequence[tuple[Action, float]],
    setting: Setting,
) -> Payouts:
    market, codes = setting.market, book.holdings.codes
    paid = market.actions.dividends.between(book.day, days[-1].item(), codes)
    rows, columns = days.searchsorted(paid.ex_dates), codes.searchsorted(paid.codes)
    shares, rate = book.holdings.shares[columns], rates[rows, columns]
    # While the index was closed, a dividend may have come before a split.
    for action, factor in share_factors:
        shares[(paid.codes == action.code) & (paid.ex_dates < np.datetime64(action.ex_date))] /= (
            factor
        )
    for i in np.flatnonzero(paid.currencies != ""):
        payer = f"the dividend of {market.securities.id(paid.codes[i])} on {paid.ex_dates[i]}"
        source, day = str(paid.currencies[i]), days[rows[i : i + 1]]
        rate[i] = market.rates.required(source, setting.currencies[0], day, payer, setting.fixing)[
            0
        ]
    countries = market.securities.attribute("country", paid.codes, paid.ex_dates)
    withheld = market.geography.withholding(countries, paid.ex_dates)
    return Payouts(rows, paid.codes, shares * paid.amounts * rate, withheld)

"""What the level calculation asks of an index between its reviews."""

from datetime import date, timedelta
from typing import NamedTuple, Protocol

import numpy as np

from spcli.arrays import Codes, Floats
from spcli.calendar.business import IndexCalendar
from spcli.calendar.exchanges import Exchanges
from spcli.config.universe import Maintenance
from spcli.days import DAY, Days, as_days
from spcli.levels.book import Book, Holdings
from spcli.market.actions import Action
from spcli.market.fx import Fixing
from spcli.market.market import Market

LONGEST_WAIT = timedelta(days=400)  # of a spin-off for its first close


class Upkeep(Protocol):
    """Periods run from the day after `after` to `through`."""

    def maintenance(self, day: date) -> Maintenance: ...

    def change_days(self, after: date, through: date, held: Codes | None = None) -> list[date]:
        """Days on which the universe may change or, given `held`, may lose one of those."""

    def leavers(self, after: date, through: date) -> Codes: ...

    def removals(self, after: date, through: date) -> list[Action]:
        """The committee's, each as a delisting."""

    def keeps_spin_off(self, book: Book, code: int) -> bool: ...

    def mirrored(self, book: Book, day: date) -> Holdings | None:
        """What an index that follows others must hold on the day."""


class Setting(NamedTuple):
    """All that an index's levels depend on, apart from its holdings."""

    market: Market
    exchanges: Exchanges
    calendar: IndexCalendar
    currencies: tuple[str, ...]
    fixing: Fixing
    upkeep: Upkeep

    def rates(self, codes: Codes, days: Days, closes: Floats) -> Floats:
        """Into the index's currency. A stock at a price of zero needs no rate."""
        rates = self.market.conversion(codes, days, self.currencies[0], self.fixing, closes > 0)
        rates[np.isnan(rates)] = 0.0
        return rates

    def quotes(self, codes: Codes, day: date) -> tuple[Floats, Floats]:
        """Closes and rates as of a day."""
        prices = self.market.prices
        closes = prices.closes[prices.row(day), codes]
        return closes, self.rates(codes, as_days(day), closes)[0]

    def has_traded(self, code: int, first: date, last: date) -> bool:
        return self.first_close(code, first, last) is not None

    def first_close(self, code: int, first: date, last: date) -> date | None:
        prices = self.market.prices
        start = prices.row(first - DAY) + 1
        priced = prices.priced[start : prices.row(last) + 1, code]
        return prices.day(start + int(priced.argmax())) if priced.any() else None

    def final_price(self, action: Action, day: date) -> float:
        """In the security's own currency."""
        securities, price = self.market.securities, action.amount or 0.0
        if not action.currency:
            return price
        own = str(securities.attribute("currency", np.array([action.code]), day)[0])
        whose = f"the delisting of {securities.id(action.code)}"
        return price * self.market.rates.required(action.currency, own, as_days(day), whose)[0]

    def priced_out(self, day: date) -> list[Action]:
        """The endings that value a stock at a final price on this calculation day."""
        endings = self.endings(self.calendar.calculation.back(day, 1), day)
        return [action for action in endings if action.has_final_price]

    def endings(self, after: date, through: date) -> list[Action]:
        """Delistings, mergers and the committee's removals."""
        actions = self.market.actions.between(after, through)
        return [a for a in actions if a.ends_listing] + self.upkeep.removals(after, through)

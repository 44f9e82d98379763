"""What each action does to the previous close. Prices stay raw; the adjustments are dated."""

import math
from bisect import bisect_right
from dataclasses import dataclass
from datetime import date

import numpy as np

from spcli.days import DAY, as_days
from spcli.errors import DataError
from spcli.market.actions import Action, Actions
from spcli.market.fx import Rates
from spcli.market.prices import Prices
from spcli.market.securities import Securities


@dataclass(frozen=True)
class Adjustment:
    """An action against the security's own previous close, all in the security's currency."""

    action: Action
    before: float  # the previous close, after the day's earlier actions; NaN if there is none
    after: float
    cash: float = 0.0  # the payout or subscription price, or the value spun off (NaN if unknown)


class Adjustments:
    """Building these also adjusts each close that `prices` carries past an action."""

    def __init__(
        self, actions: Actions, prices: Prices, securities: Securities, rates: Rates
    ) -> None:
        self._actions, self._prices = actions, prices
        self._securities, self._rates = securities, rates
        self._faults: list[str] = []
        # A new quote currency changes the price as a split does, but not the shares.
        requotes = [
            Action(change.day, change.code, "requote", currency=change.old)
            for change in securities.currency_changes
        ]
        self._all: list[Adjustment] = []
        latest: dict[int, Adjustment] = {}
        for action in sorted([*requotes, *actions.events], key=lambda action: action.ex_date):
            before = self._previous_close(action, latest.get(action.code))
            latest[action.code] = adjustment = self._adjust(action, before)
            self._all.append(adjustment)
            self._carry(adjustment)
        self._ex_dates = [adjustment.action.ex_date for adjustment in self._all]
        self._check_dividends()
        if self._faults:
            raise DataError(*self._faults)

    def between(self, after: date, through: date) -> list[Adjustment]:
        first, last = (bisect_right(self._ex_dates, day) for day in (after, through))
        return self._all[first:last]

    def _previous_close(self, action: Action, earlier: Adjustment | None) -> float:
        day = earlier.action.ex_date if earlier else None
        if earlier and day and (day == action.ex_date or day > self._prices.last):
            return earlier.after
        return float(self._prices.closes[self._prices.row(action.ex_date - DAY), action.code])

    def _adjust(self, action: Action, before: float) -> Adjustment:
        ratio = action.ratio or 0.0
        if action.type == "split":
            return Adjustment(action, before, before / ratio)
        if math.isnan(before) or action.ends_listing:
            return Adjustment(action, before, before)
        if action.type == "spin_off":
            return Adjustment(action, before, before, ratio * self._child_close(action))
        if action.type == "requote":
            return Adjustment(action, before, before * self._rate(action.currency, action))
        cash = (action.amount or 0.0) * self._rate(action.currency, action)
        if action.type == "rights":
            after = (before + ratio * cash) / (1 + ratio) if cash < before else before
            return Adjustment(action, before, after, cash)
        if cash >= before:
            self._refuse_payout(action, cash, before)
            return Adjustment(action, before, before)
        return Adjustment(action, before, before - cash, cash)

    def _child_close(self, action: Action) -> float:
        """The spun-off company's close as of the ex-date, in its parent's currency."""
        child = np.array([action.other], dtype=np.intp)
        close = float(self._prices.closes[self._prices.row(action.ex_date), child[0]])
        if math.isnan(close):
            return close
        currency = self._securities.attribute("currency", child, action.ex_date)[0]
        return close * self._rate(str(currency), action)

    def _rate(self, currency: str | None, action: Action) -> float:
        """From a currency to the security's, at the close before the action."""
        if not currency:
            return 1.0
        own = self._securities.attribute("currency", np.array([action.code]), action.ex_date)[0]
        day = as_days(min(action.ex_date - DAY, self._prices.last))
        return float(self._rates.required(currency, str(own), day, self._name(action))[0])

    def _carry(self, adjustment: Adjustment) -> None:
        action, prices = adjustment.action, self._prices
        close = adjustment.after
        if action.type == "spin_off" and adjustment.cash < close:
            close -= adjustment.cash
        row = prices.row(action.ex_date)
        inside = prices.first <= action.ex_date <= prices.last
        if inside and close != adjustment.before and not prices.priced[row, action.code]:
            later = prices.priced[row:, action.code]
            end = row + int(later.argmax()) if later.any() else len(prices.closes)
            prices.closes[row:end, action.code] = close

    def _check_dividends(self) -> None:
        paid, prices = self._actions.dividends, self._prices
        before = prices.closes[prices.rows(paid.ex_dates - 1), paid.codes]
        split_codes = [action.code for action in self._actions.events if action.type == "split"]
        split_days = as_days(*(a.ex_date for a in self._actions.events if a.type == "split"))
        may_split = np.isin(paid.codes, split_codes) & np.isin(paid.ex_dates, split_days)
        doubtful = (paid.amounts > before) | (paid.currencies != "") | may_split
        for row in np.flatnonzero(doubtful & ~np.isnan(before)):
            day, codes = paid.ex_dates[row].item(), paid.codes[row : row + 1]
            own = str(self._securities.attribute("currency", codes, day)[0])
            rate = self._rates.rate(str(paid.currencies[row]) or own, own, as_days(day - DAY))[0]
            close = before[row] / self._actions.split_factor(codes, day - DAY, day)[0]
            if paid.amounts[row] * rate > close:
                action = Action(day, int(codes[0]), "dividend")
                self._refuse_payout(action, paid.amounts[row] * rate, close)

    def _refuse_payout(self, action: Action, cash: float, close: float) -> None:
        self._faults.append(
            f"{self._name(action)}: it pays {cash:g}, but the previous close is {close:g}. "
            "Check the amount and its currency."
        )

    def _name(self, action: Action) -> str:
        security = self._securities.id(action.code)
        return f"{self._actions.place} ({security}, {action.ex_date}, {action.type})"

"""What each action does to the previous close. Prices stay raw; the adjustments are dated."""

import math
from bisect import bisect_right
from dataclasses import replace
from datetime import date
from typing import NamedTuple

import numpy as np

from spcli.arrays import Codes
from spcli.days import DAY, as_days
from spcli.errors import DataError
from spcli.market.actions import Action, Actions
from spcli.market.fx import Rates
from spcli.market.prices import Prices
from spcli.market.securities import Securities
from spcli.sets import among


class Adjustment(NamedTuple):
    """An action against the security's own previous close, all in the security's currency."""

    action: Action
    before: float  # the previous close, after the day's earlier actions; NaN if there is none
    after: float
    cash: float = 0.0  # the payout or subscription price, or the value spun off (NaN if unknown)


class Adjustments:
    def __init__(
        self, actions: Actions, prices: Prices, securities: Securities, rates: Rates
    ) -> None:
        self._actions, self._prices = actions, prices
        self._securities, self._rates = securities, rates

    def apply(self) -> None:
        """Over the prices that have been read. It adjusts each close carried past an action."""
        prices, securities = self._prices, self._securities
        self._faults: list[str] = []
        self._after = prices.day(prices.since.row) if prices.since.row else date.min
        # A new quote currency changes the price as a split does, but not the shares.
        requotes = [
            Action(change.day, change.code, "requote", currency=change.old)
            for change in securities.currency_changes
            if change.day > self._after
        ]
        events = self._actions.between(self._after, date.max)
        self._all: list[Adjustment] = []
        self._waits: list[tuple[date, date]] = []
        latest: dict[int, Adjustment] = {}
        late: list[tuple[date, Adjustment]] = []  # spin-offs, by the new company's first close
        for action in sorted([*requotes, *events], key=lambda action: action.ex_date):
            late = self._carry_late_spin_offs(late, action.ex_date) if late else late
            before = self._previous_close(action, latest.get(action.code))
            latest[action.code] = adjustment = self._adjust(action, before)
            self._all.append(adjustment)
            self._carry(adjustment)
            if action.type == "spin_off" and math.isnan(adjustment.cash):
                first = prices.first_priced(np.array([action.other]))[0].item()
                late += [(first, adjustment)] if first else []
                resumes = prices.day(self._next_priced(action))
                self._waits.append((action.ex_date, min(first or date.max, resumes)))
        self._carry_late_spin_offs(late, date.max)
        self._ex_dates = [adjustment.action.ex_date for adjustment in self._all]
        self._codes = np.array([adjustment.action.code for adjustment in self._all], dtype=np.intp)
        self._check_dividends()
        if self._faults:
            raise DataError(*self._faults)

    def between(self, after: date, through: date, of: Codes | None = None) -> list[Adjustment]:
        if after < self._after:
            self._prices.row(after)  # reads back to it
        first, last = bisect_right(self._ex_dates, after), bisect_right(self._ex_dates, through)
        if of is None or first >= last:
            return self._all[first:last]
        found = first + np.flatnonzero(among(self._codes[first:last], of))
        return [self._all[i] for i in found.tolist()]

    def is_settled(self, day: date) -> bool:
        """Whether no close that is carried on the day still waits for a spin-off's value."""
        return not any(first <= day < end for first, end in self._waits)

    def _previous_close(self, action: Action, earlier: Adjustment | None) -> float:
        day = earlier.action.ex_date if earlier else None
        if earlier and day and (day == action.ex_date or day > self._prices.last):
            return earlier.after
        return float(self._prices.closes[self._prices.position(action.ex_date - DAY), action.code])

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
            prices.closes[row : self._next_priced(action), action.code] = close

    def _carry_late_spin_offs(
        self, late: list[tuple[date, Adjustment]], until: date
    ) -> list[tuple[date, Adjustment]]:
        """A parent that is still without a close falls when its spin-off first has one."""
        for first, adjustment in (each for each in late if each[0] < until):
            action = adjustment.action
            value = (action.ratio or 0.0) * self._child_close(replace(action, ex_date=first))
            if value < adjustment.before:
                rows = slice(self._prices.row(first), self._next_priced(action))
                self._prices.closes[rows, action.code] *= 1 - value / adjustment.before
        return [each for each in late if each[0] >= until]

    def _next_priced(self, action: Action) -> int:
        """The row of the stock's first close from the ex-date on, or one past the last."""
        row, column = self._prices.row(action.ex_date), self._prices.priced[:, action.code]
        for end in (row + 16, len(column)):  # a column lies scattered, so look nearby first
            if column[row:end].any():
                return row + int(column[row:end].argmax())
        return len(column)

    def _check_dividends(self) -> None:
        prices, everyone = self._prices, np.arange(len(self._securities))
        paid = self._actions.dividends.between(self._after, date.max, everyone)
        before = prices.closes[prices.positions(paid.ex_dates - 1), paid.codes]
        splits = self._actions.split_factor(paid.codes, paid.ex_dates - 1, paid.ex_dates)
        doubtful = (paid.amounts * splits > before) | (paid.currencies != "")
        for row in np.flatnonzero(doubtful & ~np.isnan(before)):
            day, codes = paid.ex_dates[row].item(), paid.codes[row : row + 1]
            own = str(self._securities.attribute("currency", codes, day)[0])
            rate = self._rates.rate(str(paid.currencies[row]) or own, own, as_days(day - DAY))[0]
            close = before[row] / splits[row]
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

"""A hedged series, month by month: when its forwards roll, and the rates that value them."""

from datetime import date

import numpy as np

from spcli.arrays import Floats
from spcli.config.overlays import Hedge
from spcli.days import DAY, Days, as_days, month_end, month_start
from spcli.engine.series.derivation import Past, Underlying
from spcli.errors import DataError
from spcli.market.fx import Quote
from spcli.notices import some_of
from spcli.overlays.hedging import daily_gains, hedged_levels, interpolated, monthly_gains


class Hedger:
    def __init__(self, rule: Hedge, of: Underlying) -> None:
        self._rule, self._of, self._market = rule, of, of.assets.index.market
        self._business = of.assets.business_days()
        self.lacking = "forward rates"  # what stopped it

    def first_row(self, earliest: int) -> int | None:
        """That row or, if it lacks a forward rate, the first month end that has them all."""
        fx, days, row = self._market.folder.read_optional("fx"), self._of.days, earliest
        while fx["forward_1m"].null_count() < len(fx) and row < len(days):
            if self._is_quoted(days[row].item(), days[row].item()):
                return row
            expiry = self._expiry(days[row].item())
            row = max(row + 1, self._row(expiry)) if expiry <= days[-1].item() else len(days)
        return None

    def extended(self, past: Past) -> Past:
        """To the underlying's last day, or the last before a rate is missing."""
        days = self._of.days
        while past.days[-1] < days[-1]:
            done = self._row(past.days[-1].item())
            expiry = self._expiry(days[done + 1].item() - DAY)
            rolled = self._business.previous_or_same(month_end(expiry, -1))
            sold, end = self._row(max(rolled, past.days[0].item())), self._row(expiry)
            if sold < 0:
                raise DataError(f"The hedge needs the underlying's levels from {rolled}. Add them.")
            levels = self._month(past, sold, end, expiry)[done - sold :]
            count = int(np.logical_and.accumulate(~np.isnan(levels)).sum())
            new_days = days[done + 1 : done + 1 + count]
            past = Past(np.append(past.days, new_days), np.append(past.levels, levels[:count]))
            if count < len(levels):
                self._is_quoted(days[done + count].item(), days[done + count + 1].item())
                break
        return past

    def _month(self, past: Past, sold: int, end: int, expiry: date) -> Floats:
        """The levels after the row on which the forwards were sold. NaN where a rate is missing."""
        rule, days = self._rule, self._of.days[sold : end + 1]
        unhedged, level = self._of.levels[sold : end + 1], _level_on(past, days[0])
        early = expiry >= rule.sized_a_day_early_from and days[0] > past.days[0] and sold > 0
        sized = self._of.days[sold - 1 : sold] if early else days[:1]
        currencies, weights = self._weights(days if rule.reset == "daily" else sized)
        spot, forward = self._rates(currencies, days), self._rates(currencies, days, "forward_1m")
        marks = interpolated(days, expiry, spot, forward)
        if days[0].item() < month_start(expiry):
            marks[0] = forward[0]  # but a launch within the month sells for the rest of it
        if rule.reset == "daily":
            return hedged_levels(level, unhedged, daily_gains(marks, weights, spot, unhedged))
        size = _level_on(past, sized[0]) / level if level else 0.0
        gains = monthly_gains(marks, weights, self._rates(currencies, sized))
        return hedged_levels(level, unhedged, size * gains)

    def _expiry(self, day: date) -> date:
        """The first last business day of a month after the day."""
        ends = (self._business.previous_or_same(month_end(day, months)) for months in (0, 1))
        return next(end for end in ends if end > day)

    def _row(self, day: date) -> int:
        return int(self._of.days.searchsorted(np.datetime64(day), side="right")) - 1

    def _weights(self, days: Days) -> tuple[list[str], Floats]:
        daily = [self._of.assets.currency_weights(day) for day in days.tolist()]
        currencies = sorted({self._of.currency}.union(*daily))
        return currencies, np.array([[each.get(c, 0.0) for c in currencies] for each in daily])

    def _rates(self, currencies: list[str], days: Days, quote: Quote = "per_usd") -> Floats:
        rates, of = self._market.rates, self._of
        columns = [rates.rate(c, of.currency, days, of.assets.fixing, quote) for c in currencies]
        return np.column_stack(columns)

    def _is_quoted(self, held_on: date, day: date) -> bool:
        """Whether the currencies held on one day have forward rates on another."""
        held = sorted(self._of.assets.currency_weights(held_on))
        forwards = self._rates(held, as_days(day), "forward_1m")[0] if held else []
        pairs = zip(held, forwards, strict=True)
        if missing := [currency for currency, rate in pairs if np.isnan(rate)]:
            self.lacking = f"forward rates between {self._of.currency} and {some_of(missing)}"
        return not missing


def _level_on(past: Past, day: np.datetime64) -> float:
    return float(past.levels[past.days.searchsorted(day, side="right") - 1])

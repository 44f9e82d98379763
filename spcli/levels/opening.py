"""From one close to the next open. Each change is made at that close's prices and keeps its level.

1. Stocks that had their final price, or their first as a spin-off, leave.
2. A review that was effective at the close takes effect.
3. Those who leave the universe go.
4. Corporate actions apply, in order of ex-date.
5. An index that follows others catches up with them.
"""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from typing import NamedTuple

import numpy as np

from spcli.days import DAY
from spcli.errors import DataError
from spcli.levels.book import Book, Holdings, SpinOff
from spcli.levels.mirroring import awaited, mirror_days, price_factors
from spcli.levels.target import Target, share_factor
from spcli.levels.upkeep import Setting
from spcli.market.actions import Action
from spcli.market.adjustments import Adjustment
from spcli.sets import among, grouped, without


class DivisorChange(NamedTuple):
    day: date  # the first on which it is in force
    cause: str
    code: int | None
    value_before: float
    value_after: float
    turnover: float  # one way, as a fraction of the index


class Opening:
    """`book` ends up as the index at the open of `day`, though still dated at the close before."""

    def __init__(self, book: Book, day: date, targets: Sequence[Target], setting: Setting) -> None:
        self.book, self.day, self._setting = book, day, setting
        self.changes: list[DivisorChange] = []
        self.share_factors: list[tuple[Action, float]] = []
        self._spun_off: list[tuple[Action, float]] = []  # and the shares received
        self._settle_arrivals_and_exits()
        for target in targets:
            if book.day <= target.review.effective < day:
                self._take_effect(target)
        endings = setting.endings(book.day, day)
        self._remove_leavers(endings)
        self._apply_actions(endings)
        wanted = setting.upkeep.mirrored(self.book, day)
        self.mirrors = wanted is not None
        stirred = self.book is not book or len(book.in_transit)
        if wanted is not None and (stirred or mirror_days(book.day, day, setting)):
            self._follow(wanted)

    def next_change_day(self, targets: Sequence[Target], end: date) -> date:
        """The first later day whose open may differ from the close before, or one past `end`."""
        setting, today = self._setting, self.day
        if len(self.book.in_transit):
            return today + DAY
        days = [end + DAY]
        if self.mirrors:
            days += mirror_days(today, end, setting)
        else:
            days += setting.upkeep.change_days(today, end, self.book.holdings.codes)
        days += [t.review.effective + DAY for t in targets if t.review.effective >= today]
        days += [action.ex_date for action in setting.upkeep.removals(today, end)]
        coming = setting.market.adjustments.between(today, min(days), self.book.holdings.codes)
        return min(days + [each.action.ex_date for each in coming[:1]])

    def _settle_arrivals_and_exits(self) -> None:
        if self.book.final_prices:
            causes = {a.code: a.type for a in self._setting.priced_out(self.book.day)}
            for code in self.book.final_prices:
                self._remove(code, causes.get(code, "delisting"))
        for code, spin_off in self.book.spin_offs.items():
            i = self.book.position(code)
            if i is not None and self.book.closes[i] > 0:
                self._settle_spin_off(code, i, spin_off)

    def _settle_spin_off(self, code: int, i: int, spin_off: SpinOff) -> None:
        book, upkeep = self.book, self._setting.upkeep
        rule, parent = (
            upkeep.maintenance(spin_off.ex_date).spin_offs,
            book.position(spin_off.parent),
        )
        if rule == "hold" or (rule == "keep_if_eligible" and upkeep.keeps_spin_off(book, code)):
            self.book = replace(book, spin_offs=_without(book.spin_offs, code))
        elif rule == "reinvest_in_parent" and parent is not None and book.values[parent] > 0:
            shares = book.holdings.shares[parent] * (1 + book.values[i] / book.values[parent])
            self.book = book.changed(parent, shares, book.closes[parent])
            self.book = self._holding(self.book.holdings.without(np.array([code])))
        else:
            self._remove(code, "spin_off")

    def _take_effect(self, target: Target) -> None:
        book, kind = self.book, target.review.kind
        planned = target.as_of(book.day, self._setting)[0].without(book.in_transit)
        wanted = planned.where(planned.shares > 0)
        # A spin-off that has not traded yet stays, or its value would be lost. So does one that
        # came after the price date of a review that keeps the constituents.
        stays = among(book.holdings.codes, book.in_transit)
        if kind != "rebalance":
            stays |= ~among(book.holdings.codes, planned.codes)
        staying, replaced = book.holdings.where(stays), book.values[~stays].sum()
        if stays.any() and kind != "share_update" and replaced and len(wanted.codes):
            # New index shares have a scale of their own, on which these keep their index points.
            staying = replace(
                staying, shares=staying.shares * self._holding(wanted).value / replaced
            )
        self._redivide(self._holding(wanted.over(staying)), kind, None)

    def _remove_leavers(self, endings: list[Action]) -> None:
        upkeep = self._setting.upkeep
        if upkeep.maintenance(self.day).leavers == "remove":
            ending = {action.code for action in endings}
            for code in upkeep.leavers(self.book.day, self.day).tolist():
                if code not in ending:
                    self._remove(code, "left_universe")

    def _apply_actions(self, endings: list[Action]) -> None:
        adjustments = self._setting.market.adjustments.between(self.book.day, self.day)
        # A stock that goes at this close is sold with whatever it spins off later.
        sold = {action.code for action in endings if not action.has_final_price}
        steps: list[tuple[Action, Adjustment | None]] = [
            *((a.action, a) for a in adjustments if not a.action.ends_listing),
            *((action, None) for action in endings),
        ]
        for action, adjustment in sorted(steps, key=lambda step: step[0].ex_date):
            if (i := self.book.position(action.code)) is None:
                continue
            if adjustment is None:
                self._end_listing(action, i)
            elif action.type != "spin_off":
                self._adjust(adjustment, i)
            elif action.code not in sold:
                self._spin_off(action, i)

    def _adjust(self, adjustment: Adjustment, i: int) -> None:
        book, action = self.book, adjustment.action
        shares, close = book.holdings.shares[i], book.closes[i]
        if action.type == "requote":
            factor = adjustment.after / adjustment.before
            rates = np.where(np.arange(len(book.rates)) == i, book.rates / factor, book.rates)
            self.book = replace(book.changed(i, shares, close * factor), rates=rates)
        elif action.type == "special_dividend" and not close:
            # A spin-off at zero has no price to take it from, so the payout buys more shares.
            factor = adjustment.before / adjustment.after if adjustment.cash else 1.0
            self.share_factors.append((action, factor))
            self.book = book.changed(i, shares * factor, close)
        elif action.type == "special_dividend":
            paid = book.changed(i, shares, max(close - adjustment.cash, 0.0))
            self._redivide(paid, action.type, action.code)
        else:
            rules = self._setting.upkeep.maintenance(action.ex_date)
            factor = share_factor(adjustment, rules)
            self.share_factors.append((action, factor))
            if action.type == "rights" and rules.rights == "market_cap" and factor > 1:
                close = (close + (factor - 1) * adjustment.cash) / factor
                self._redivide(book.changed(i, shares * factor, close), action.type, action.code)
            else:
                self.book = book.changed(i, shares * factor, close / factor)

    def _spin_off(self, action: Action, i: int) -> None:
        assert action.ratio and action.other is not None
        book, child = self.book, np.array([action.other])
        shares, close = book.holdings.shares[i], book.closes[i]
        if self._setting.upkeep.maintenance(action.ex_date).spin_offs == "reinvest_in_parent":
            # With a price known beforehand, the new company never enters.
            price, rate = self._setting.quotes(child, book.day)
            if (rest := close - action.ratio * price[0] * rate[0] / book.rates[i]) > 0:
                self.book = book.changed(i, shares * close / rest, rest)
                return
        self._receive(action, shares * action.ratio)

    def _receive(self, action: Action, received: float) -> None:
        assert action.other is not None
        book, child = self.book, np.array([action.other])
        self._spun_off.append((action, received))
        if (j := book.position(action.other)) is not None:
            total = book.holdings.shares[j] + received
            self.book = book.changed(j, total, book.closes[j] * book.holdings.shares[j] / total)
            return
        capping = book.holdings.capping[book.holdings.codes == action.code]
        arrival = Holdings(child, np.array([received]), capping)
        holdings = arrival.over(book.holdings)
        j = int(holdings.codes.searchsorted(action.other))
        self.book = replace(
            book,
            holdings=holdings,
            closes=np.insert(book.closes, j, 0.0),
            rates=np.insert(book.rates, j, 0.0),
            spin_offs=book.spin_offs | {action.other: SpinOff(action.code, action.ex_date)},
        )

    def _end_listing(self, action: Action, i: int) -> None:
        book = self.book
        if action.has_final_price:
            price = self._setting.final_price(action, self.day)
            self.book = replace(book, final_prices=book.final_prices | {action.code: price})
            return
        acquirer = book.position(action.other)
        gains = self._setting.upkeep.maintenance(action.ex_date).acquirer_gains_shares
        before = book.value
        paid_in_stock = gains and action.type == "merger"
        # New shares of a spin-off that is still at zero would come for nothing.
        if paid_in_stock and action.ratio and acquirer is not None and book.closes[acquirer]:
            shares = book.holdings.shares[acquirer] + action.ratio * book.holdings.shares[i]
            self.book = book.changed(acquirer, shares, book.closes[acquirer])
            # Its price still holds what it has just spun off, so the new shares get that too.
            growth = shares / book.holdings.shares[acquirer] - 1
            for spin_off, received in [s for s in self._spun_off if s[0].code == action.other]:
                self._receive(spin_off, received * growth)
        after = self._holding(self.book.holdings.without(np.array([action.code])))
        self._redivide(after, action.type, action.code, before)

    def _follow(self, wanted: Holdings) -> None:
        held = self.book.holdings
        waiting = without(
            np.array(awaited(self.book.day, self.day, self._setting), np.intp), held.codes
        )
        wanted = wanted.without(waiting)
        passing = held.where(among(held.codes, self.book.in_transit))
        for action in dict(self._spun_off):  # at zero, it belongs to its parent's shares
            before, after = (
                each.shares[each.codes == action.code].sum()
                for each in (held, passing.over(wanted))
            )
            passing.shares[passing.codes == action.other] *= after / before if before else 1.0
        wanted = passing.where(passing.shares > 0).over(wanted)
        entering = np.setdiff1d(wanted.codes, held.codes)
        # They enter after these actions, but may have paid a dividend before.
        for each in self._setting.market.adjustments.between(self.book.day, self.day):
            if (
                each.action.type in ("split", "rights")
                and each.action.code in entering
                and each.after > 0
            ):
                self.share_factors.append((each.action, each.before / each.after))
        changed = np.setxor1d(wanted.codes, held.codes)
        if not len(changed):
            changed = held.codes[held.shares != wanted.shares]
        if len(changed):
            only = int(changed[0]) if len(changed) == 1 else None
            self._redivide(self._holding(wanted, after_actions=True), "parent_change", only)

    def _remove(self, code: int, cause: str) -> None:
        if self.book.position(code) is not None:
            self._redivide(self._holding(self.book.holdings.without(np.array([code]))), cause, code)

    def _holding(self, holdings: Holdings, after_actions: bool = False) -> Book:
        """The book with other holdings. Newcomers are priced at the same close as the rest."""
        book, codes = self.book, holdings.codes
        held = among(codes, book.holdings.codes)
        closes, rates = np.empty(len(codes)), np.empty(len(codes))
        positions = book.holdings.codes.searchsorted(codes[held])
        closes[held], rates[held] = book.closes[positions], book.rates[positions]
        if not held.all():
            closes[~held], rates[~held] = self._setting.quotes(codes[~held], book.day)
            if after_actions:
                closes[~held] *= price_factors(codes[~held], book.day, self.day, self._setting)
        if np.isnan(closes).any():
            name = self._setting.market.securities.id(codes[np.isnan(closes)][0])
            raise DataError(f"prices: {name} enters on {self.day}, but has no close before that")
        return replace(
            book,
            holdings=holdings,
            closes=closes,
            rates=rates,
            spin_offs={code: s for code, s in book.spin_offs.items() if code in codes},
            final_prices={code: p for code, p in book.final_prices.items() if code in codes},
        )

    def _redivide(self, book: Book, cause: str, code: int | None, was: float | None = None) -> None:
        before = self.book.value if was is None else was
        turnover = 0.0 if cause == "special_dividend" else _turnover(self.book, book)
        self.changes.append(DivisorChange(self.day, cause, code, before, book.value, turnover))
        self.book = book.redivided() if book.value != before else book


def _turnover(before: Book, after: Book) -> float:
    codes = np.append(before.holdings.codes, after.holdings.codes)
    moves = np.append(-before.values / (before.value or 1), after.values / (after.value or 1))
    # Compact groups, so that the sum's bits do not depend on how many securities are listed.
    return float(np.abs(np.bincount(grouped(codes)[1], moves)).sum() / 2)


def _without(entries: dict[int, SpinOff], code: int) -> dict[int, SpinOff]:
    return {key: value for key, value in entries.items() if key != code}

"""One review of an index that picks its own stocks, from its universe to its index shares."""

from dataclasses import replace
from datetime import date, timedelta
from typing import Any

import numpy as np

from spcli.arrays import Codes
from spcli.calendar.schedule import Review
from spcli.checks import suspicions
from spcli.config.index import EquityIndex
from spcli.days import DAY, add_months
from spcli.engine.reviews.plan import Plan
from spcli.engine.reviews.reweighting import (
    as_weights,
    country_weight,
    reset_country,
    updated_shares,
)
from spcli.engine.stocks.chronicle import Chronicler
from spcli.engine.stocks.history import History
from spcli.errors import DataError, TooEarlyError, did_you_mean
from spcli.levels.book import NOTHING, Holdings
from spcli.levels.target import Target
from spcli.levels.transit import book_on
from spcli.market.view import MarketView
from spcli.measures.size import share_values
from spcli.notices import Notices, some_of
from spcli.selection import select as selecting
from spcli.selection.pool import Decision, Incumbents, Pool
from spcli.selection.select import Selection
from spcli.sets import among, union, without
from spcli.weighting.limits import PROMISED
from spcli.weighting.weigh import Weights, limits_of, weigh

# Index shares that come from weights are worth this much at the price date, in the index's
# currency. The divisor absorbs the scale, so they need no history.
NOTIONAL = 1e9


class Planner:
    def __init__(
        self, index: Chronicler[EquityIndex], review: Review, notices: Notices, ripe: float = 0.0
    ) -> None:
        """More than a share `ripe` of the universe must have the history that the rules need."""
        self._index, self._review, self.notices, self._ripe = index, review, notices, ripe
        self._rules = index.definition.on(review.effective)
        self._currency = self._rules.currencies[0]

    def view(self, day: date) -> MarketView:
        return MarketView(self._index.market, day, self._rules.fixing, self.notices)

    def select(self, incumbents: Incumbents, also: Codes = NOTHING.codes) -> Selection:
        """`also` are weighed beside the universe, though not of it."""
        decisions = self._decisions()
        included = np.array([d.code for d in decisions if d.include], dtype=np.intp)
        members = self._members()
        strangers = without(np.append(included, also), members)
        pool = self._pool(union(members, strangers), incumbents)
        if len(strangers):
            selecting.keep_to_members(pool, members)
        selection = selecting.select(pool, [d for d in decisions if d.code in pool.codes])
        self._note_suspicions(selection)
        return selection

    def screened(self) -> None:
        """Raises if the rules cannot be applied."""
        selecting.select(self._pool(self._members(), Incumbents(NOTHING.codes)))

    def market(self, rules: EquityIndex | None = None) -> Pool:
        """The universe, after the screens on kind and place alone."""
        pool = self._pool(self._members(), Incumbents(NOTHING.codes), rules)
        selecting.screen(pool, selecting.DEFINE_THE_MARKET)
        return pool

    def weigh(self, selection: Selection, day: date) -> Weights:
        selecting.require_stocks(selection)
        if day < self._review.price and self._rules.weight.by == "fmc":
            self.notices.note(
                f"These weights are indicative until the price date, {self._review.price}"
            )
        weights = self._weighed(selection, min(day, self._review.price))
        return replace(
            weights,
            details={"funnel": selection.funnel | {"held": len(weights.codes)}, **weights.details},
        )

    def rebalance(self, incumbents: Incumbents, held: Codes) -> Plan:
        selection = self.select(incumbents)
        weights = self.weigh(selection, self._review.price)
        return self._plan(weights, self._index_shares(weights), held, selection)

    def reweighting(self, history: History) -> Plan | None:
        rule, review = self._rules.reweighting, self._review
        assert rule
        holdings, at_prices = self._settled(history), self.view(review.price)
        if not len(holdings.codes):
            return None
        if reset := rule.reset:
            then = history.holdings(review.reference)
            observed = country_weight(
                then, self.view(review.reference), self._currency, reset.country
            )
            days = self._index.calendar.calculation
            one_off = review.effective in map(days.next_or_same, rule.also_on)
            if observed <= (reset.to if one_off else reset.above):
                return None
            found = reset_country(holdings, at_prices, self._currency, reset, observed)
            return self._plan(found[1], found[0], holdings.codes) if found else None
        selection = self._kept(holdings)
        if rule.only_if_breached:
            drifted = as_weights(holdings, at_prices, self._currency).weights
            if limits_of(selection).polytope.violation(drifted) <= PROMISED:
                return None
        weights = self._weighed(selection, review.price)
        return self._plan(weights, self._index_shares(weights), holdings.codes)

    def share_update(self, history: History) -> Plan:
        rule, view = self._rules.share_updates, self.view(self._review.reference)
        assert rule
        holdings, selection = self._settled(history), None
        wanted = updated_shares(holdings, view)
        if rule.ipo_months:
            full = self.select(Incumbents(holdings.codes))
            selection = selecting.between_rebalances(
                full, rule.ipo_months, self._was_in_market(full)
            )
            entering = without(selection.codes, holdings.codes)
            new = Holdings(entering, view.share_counts(entering).floating, np.ones(len(entering)))
            wanted = new.over(wanted.without(selection.pool.codes[~selection.selected]))
        return self._plan(
            as_weights(wanted, view, self._currency), wanted, holdings.codes, selection
        )

    def _weighed(self, selection: Selection, day: date) -> Weights:
        if self._rules.weight.by == "fmc":
            selection = self._investable(selection, day)
        return weigh(selection, self.view(day))

    def _investable(self, selection: Selection, day: date) -> Selection:
        """Less those lost since the reference date: dropped after capping, they would undo it."""
        codes, view = selection.codes, self.view(day)
        view.require_table("shares")
        ones, floating = np.ones(len(codes)), view.share_counts(codes).floating
        target = Target(self._review, Holdings(codes, ones, ones))
        lost = {
            "no longer in the universe": target.as_of(day, self._index.setting)[0].shares == 0,
            "no float": floating == 0,
            # A spin-off is held without having passed a screen.
            "no share count": np.isnan(floating) & (self._review.kind != "rebalance"),
        }
        selected = selection.selected.copy()
        for cause, gone in lost.items():
            if gone.any():
                say = self.notices.warn if cause == "no share count" else self.notices.note
                say(f"Left out of the weights of {day}: {some_of(view.ids(codes[gone]))} ({cause})")
                selected &= ~among(selection.pool.codes, codes[gone])
        selection = replace(selection, selected=selected)
        selecting.require_stocks(selection)
        return selection

    def _plan(
        self, weights: Weights, wanted: Holdings, held: Codes, selection: Selection | None = None
    ) -> Plan:
        rest: dict[str, Any] = {"details": weights.details, "notices": tuple(self.notices)}
        rest["selection"] = selection.table() if selection else None
        return Plan.of(self._review, weights, wanted, held, self._index.setting, **rest)

    def _index_shares(self, weights: Weights) -> Holdings:
        view, codes = self.view(self._review.price), weights.codes
        if self._rules.weight.by == "fmc":
            capping = weights.weights / weights.uncapped
            return Holdings(codes, view.share_counts(codes).floating * capping, capping)
        prices = share_values(view, codes, self._currency, np.ones(len(codes), dtype=np.bool_))
        if np.isnan(prices).any():
            names = some_of(view.ids(codes[np.isnan(prices)]))
            raise DataError(f"prices: {names} cannot be held, having no close by {view.day}")
        return Holdings(codes, weights.weights * NOTIONAL / prices, np.ones(len(codes)))

    def _members(self) -> Codes:
        index, review = self._index, self._review
        expected_on, rule = None, self._rules.pro_forma_universe
        if rule and review.effective.month in rule.months:
            next_open = index.calendar.calculation.next(review.effective)
            expected_on = next_open if rule.at == "next_open" else review.effective
        for source in index.universe.absent(review.effective):
            if source.optional:
                self.notices.note(f"The data lacks the universe '{source.of}', which is left out")
        members = index.universe.members(review.reference, review.effective, expected_on)
        if not len(members):
            names = " + ".join(dict.fromkeys(source.of for source in self._rules.universe))
            raise TooEarlyError(f"The universe ({names}) is empty on {review.reference}")
        return members

    def _pool(self, codes: Codes, incumbents: Incumbents, rules: EquityIndex | None = None) -> Pool:
        days, view = self._index.calendar.for_rules, self.view(self._review.reference)
        view = view.of_universe(codes, self._ripe)
        view.require_history(view.day, "a review")
        return Pool(view, rules or self._rules, self._review, days, codes, incumbents)

    def _decisions(self) -> list[Decision]:
        index, review = self._index, self._review
        catalog = index.workspace.catalog
        for name in sorted(name for name in index.overrides.addressed if name not in catalog):
            # Others may be meant for configs that this run was not given.
            if (hint := did_you_mean(name, catalog.paths)) and f"'{index.id}'" in hint:
                self.notices.warn(f"overrides: no index is named '{name}'.{hint}")
        if not index.overrides.has_decisions:
            return []
        # A share update keeps to the last rebalance's exclusions, and makes no inclusions.
        last = index.latest_rebalance(review.effective, "effective").effective
        decisions = index.overrides.decisions(
            index.latest_rebalance(last - DAY, "effective").effective, last
        )
        return [d for d in decisions if review.kind == "rebalance" or not d.include]

    def _settled(self, history: History) -> Holdings:
        """The holdings at the price date, without those that are only passing through."""
        setting = self._index.setting
        day = max(setting.calendar.calculation.previous_or_same(self._review.price), history.start)
        book = book_on(day, history.ledger.positions, setting)
        return book.holdings.without(book.in_transit)

    def _kept(self, holdings: Holdings) -> Selection:
        incumbents = Incumbents(holdings.codes)
        rule = self._rules.weight
        of_universe = rule.market_multiple or rule.cap_at_least_universe_weight
        if rule.by in ("fmc", "equal") and not of_universe:
            pool = self._pool(holdings.codes, incumbents)  # these weights need no other measure
        else:
            pool = self.select(incumbents, also=holdings.codes).pool
        return selecting.given(pool, holdings.codes, "a constituent")

    def _was_in_market(self, selection: Selection) -> np.ndarray:
        """Under the rules of the review before, as opposed to newly eligible."""
        effective = self._review.effective
        previous = next(self._index.latest_reviews(effective - DAY, "effective"))
        before = self.market(self._index.definition.on(previous.effective))
        return among(selection.pool.codes, before.codes[before.in_market])

    def _note_suspicions(self, selection: Selection) -> None:
        rules, day = self._rules, self._review.reference
        after = add_months(day, -12)
        if variance := rules.weight.minimum_variance:
            after = self._index.calendar.for_rules.back(day, variance.returns)
        elif rules.score and "momentum" in rules.score.ratios:
            after -= timedelta(days=62)
        found = suspicions(self._index.market, selection.pool.codes, after, day)
        self._index.findings.append(found)

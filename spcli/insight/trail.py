"""A stock's way through a rebalance, and what has become of it since."""

from collections.abc import Iterator, Sequence
from datetime import date
from functools import cached_property
from typing import Any

import numpy as np
import polars as pl

from spcli.calendar.schedule import Review
from spcli.engine.runner import Runner
from spcli.engine.stocks.commands import StockRunner
from spcli.engine.stocks.composite import CompositeRunner
from spcli.engine.stocks.equity import EquityRunner
from spcli.engine.stocks.planner import Planner
from spcli.errors import UsageError
from spcli.insight import standing
from spcli.insight.account import Account, Section
from spcli.insight.aftermath import Aftermath
from spcli.insight.lookup import security_code
from spcli.insight.standing import Step
from spcli.notices import Notices
from spcli.selection.ranking import Ranking
from spcli.weighting.limits import Limits
from spcli.weighting.weigh import Weights

_SCHEMA = {
    "security_id": pl.String,
    "effective_date": pl.Date,
    "stage": pl.String,
    "rule": pl.String,
    "passed": pl.Boolean,
    "detail": pl.String,
    **dict.fromkeys(("value", "threshold", "margin"), pl.Float64),
}


def explain_securities(index: Runner[Any], names: Sequence[str], day: date | None) -> Account:
    """For the rebalance that `select` takes on the day."""
    if not isinstance(index, StockRunner):
        raise UsageError(f"{index.id} holds no stocks. Leave out --security to explain its day.")
    day, securities = index.as_of(day), index.market.securities
    codes = list(dict.fromkeys(security_code(name, securities, day) for name in names))
    review = index.latest_rebalance(day, "reference")
    passage, aftermath = _Passage(index, review, day, index.notices), Aftermath(index, review, day)
    about = securities.described(np.array(codes), day, "security_id", "name", "country", "sector")
    rows: list[tuple[Any, ...]] = []
    titled = []
    for code, (name, *traits) in zip(codes, about.rows(), strict=True):
        steps = [*passage.selection(code), *passage.weight(code)]
        weight, verdict = _verdict(steps)
        aftermath.check(code, weight)
        steps += aftermath.steps(code)
        titled.append(
            (f"{name}: {', '.join(filter(None, traits))}", len(rows), len(steps), verdict)
        )
        rows += [(name, review.effective, *step) for step in steps]
    table = pl.DataFrame(rows, _SCHEMA, orient="row").select(pl.exclude("detail"), "detail")
    shown = table.drop("security_id", "effective_date")
    sections = [Section(title, shown.slice(at, count), end) for title, at, count, end in titled]
    index.enforce_strictness()
    heading = (
        f"{index.definition.rules.name}\nRebalance on data of {review.reference}, "
        f"effective after the close of {review.effective}"
    )
    return Account(table, heading, sections=tuple(sections))


def _verdict(steps: list[Step]) -> tuple[float, str]:
    """The target weight, and the whole in a line."""
    selected = [step for step in steps if step.rule == "selected"][-1]
    if not selected.passed:
        return 0.0, f"Not selected: {selected.detail}"
    if weight := steps[-1].value:
        return weight, f"Selected, at {weight:.2%}: {selected.detail}"
    why = next((step.detail for step in steps if step.rule == "cut_off"), "it gets no weight")
    return 0.0, f"Selected, but {why}"


class _Passage:
    """One index's review, worked out again as `select` and `weight` do."""

    def __init__(
        self, index: StockRunner[Any], review: Review, day: date, notices: Notices
    ) -> None:
        self._index, self._review, self._day = index, review, day
        self._parents: dict[str, _Passage] = {}
        self._notices = notices
        if isinstance(index, EquityRunner):
            self._planner = Planner(index, review, notices)
            self._selection = self._planner.select(index.incumbents_alone(review))

    def selection(self, code: int) -> Iterator[Step]:
        """The last step is the verdict of `select`."""
        if isinstance(self._index, CompositeRunner):
            yield from self._inherited(code)
            return
        selection, pool = self._selection, self._selection.pool
        if code not in pool.codes:
            yield from self._outside(code)
            return
        i = int(pool.codes.searchsorted(code))
        if "membership" not in pool.funnel:
            status = "a constituent" if pool.current[i] else "not a constituent"
            yield Step("screen", "universe", True, f"in {self._universe}, and {status} so far")
        yield from standing.screens(selection, i)
        yield from standing.ranks(selection, self._ranking, i)
        yield Step("rank", "selected", bool(selection.selected[i]), pool.reasons[i])

    def weight(self, code: int) -> Iterator[Step]:
        """For a selected stock. The last step is the weight of `weight`."""
        if isinstance(self._index, CompositeRunner):
            if not self._composite.get(code, (False,))[0]:
                return
            for name, parent in self._parents.items():
                yield from (s._replace(stage=f"{name} {s.stage}") for s in parent.weight(code))
        elif code in self._selection.codes:
            i = int(self._selection.pool.codes.searchsorted(code))
            yield from standing.limits(self._selection, self._weights, self._limits, i)
        else:
            return
        weights = self._weights
        if code not in weights.codes:
            yield Step("weight", "weight", False, "selected, but not held", 0.0)
            return
        i = int(weights.codes.searchsorted(code))
        why = f"held by {weights.binding[i]}" if weights.binding[i] else "no limit holds it"
        yield Step("weight", "weight", True, why, float(weights.weights[i]))

    @cached_property
    def _weights(self) -> Weights:
        if isinstance(self._index, EquityRunner):
            return self._planner.weigh(self._selection, self._day)
        return self._index.weights_of(self._review, self._day, None)

    @cached_property
    def _limits(self) -> Limits:
        return standing.final_limits(self._selection, self._weights)

    @cached_property
    def _ranking(self) -> Ranking:
        return Ranking(self._selection.pool, self._selection.pool.rules.select)

    @cached_property
    def _composite(self) -> dict[int, tuple[bool, str]]:
        table = self._index.selection_of(self._review)[0]
        codes = self._index.market.securities.codes(table["security_id"]).tolist()
        return dict(zip(codes, table.select("selected", "reason").rows(), strict=True))

    @property
    def _universe(self) -> str:
        sources = self._index.definition.on(self._review.effective).universe
        return " + ".join(dict.fromkeys(source.of for source in sources))

    def _inherited(self, code: int) -> Iterator[Step]:
        index, review = self._index, self._review
        if code not in self._composite:
            yield from self._outside(code)
            return
        for name in index.parents():
            parent = index.parent(name)
            assert isinstance(parent, StockRunner)
            if name not in self._parents:
                self._parents[name] = _Passage(parent, review, self._day, self._notices)
            for step in self._parents[name].selection(code):
                yield step._replace(stage=f"{name} {step.stage}")
        yield Step("rank", "selected", *self._composite[code])

    def _outside(self, code: int) -> Iterator[Step]:
        index, day = self._index, self._review.reference
        why = f"not in {self._universe} on {day}"
        for source, _ in index.universe.sources(self._review.effective):
            if not index.universe.fits(source, np.array([code]), day)[0]:
                why = f"outside the part of {source.of} that this index draws on"
            elif source.of in index.market.universes:
                # Only what had happened by the as-of day.
                spells = index.market.membership(source.of)
                own = spells.where(spells.codes == code)
                left = [each for each in own.removed.tolist() if each <= day]
                joined = [each for each in own.added.tolist() if day < each <= self._day]
                why += f": it left on {max(left)}" if left else ""
                why += f"{', and' if left else ': it'} joined on {min(joined)}" if joined else ""
        yield Step("screen", "universe", False, why)
        yield Step("rank", "selected", False, why)

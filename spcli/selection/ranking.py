"""Taking stocks in order of rank: counts, buffers, quotas and coverage."""

import math
from collections import Counter

import numpy as np

from spcli.arrays import Bools, Floats, Ints, ranks
from spcli.config.selection import Coverage, Select
from spcli.numbers import money, percent
from spcli.selection.peers import liquidity_of
from spcli.selection.pool import Pool
from spcli.sets import distinct

_HAIR = 1e-9  # 0.8 x 35 must not fall short of 28


class Ranking:
    """Steps take stocks in turn, and each stock keeps the reason of the step that took it."""

    def __init__(self, pool: Pool, rule: Select) -> None:
        self._pool, self._rule = pool, rule
        measure = rule.measure or ""
        self._values = liquidity_of(pool) if measure == "liquidity" else pool.columns[measure]
        self.rank = ranks(self._values if rule.lowest else -self._values, pool.eligible)
        self.order = np.argsort(self.rank, kind="stable")[len(self.rank) - pool.eligible.sum() :]
        self.selected = np.zeros(len(self.rank), dtype=np.bool_)
        self.why = np.full(len(self.rank), "", dtype=object)
        self._groups = {name: pool.attribute(name).tolist() for name in rule.max_per}
        self._taken: Counter[tuple[str, str]] = Counter()

    def choose(self) -> None:
        count, coverage = self.count(), self._rule.coverage
        if count is None and coverage is None:
            self.take(self.order, "passes every screen")
            return
        if count and self._rule.buffer:
            self._buffered(count)
        if coverage:
            self._covered(coverage)
        if count:
            label = f"within the {'minimum' if coverage else 'top'} {count}"
            self.take(self.order, f"fills the {count} places" if self._groups else label, count)
            if self.selected.sum() < count:
                self._pool.view.notices.note(
                    f"Only {self.selected.sum()} stocks can be selected on {self._pool.view.day}, "
                    f"for a target of {count}"
                )
        if coverage and coverage.each_country:
            self._cover_countries(coverage.target)
        left = self.order[~self.selected[self.order] & (self.why[self.order] == "")]
        self.why[left] = f"beyond the {self.selected.sum()} selected"

    def take(self, candidates: Ints, why: str, count: float = math.inf) -> None:
        """Until `count` are selected in all."""
        candidates = candidates[~self.selected[candidates]]
        room = int(max(min(count - self.selected.sum(), len(candidates)), 0))
        if self._groups:
            candidates = self._within_quotas(candidates, room)
        self.selected[candidates[:room]] = True
        self.why[candidates[:room]] = why

    def force(self, stock: int) -> None:
        """The committee's choice takes a place, even past a quota."""
        self.selected[stock] = True
        self._taken.update((name, labels[stock]) for name, labels in self._groups.items())

    def reasons(self) -> list[str]:
        """For the stocks of `order`."""
        measure = self._rule.measure
        values = self._values[self.order].tolist()
        if measure in ("fmc", "liquidity"):
            shown = [f"{'FMC' if measure == 'fmc' else measure} {money(v)}" for v in values]
        else:
            shown = [f"{measure} {value:.4g}" for value in values]
        whys = zip(shown, self.why[self.order].tolist(), strict=True)
        return [f"{value} ranks {rank}: {why}" for rank, (value, why) in enumerate(whys, 1)]

    def count(self) -> int | None:
        """The target or, beside a coverage, the minimum."""
        share = self._rule.share
        if not share:
            return self._rule.count
        among = self._pool.eligible if share.of == "eligible" else self._pool.members
        exact = share.fraction * int(among.sum())
        rounded = math.ceil(exact - _HAIR) if share.round == "up" else int(exact + 0.5 + _HAIR)
        return max(rounded, self._rule.count or 1)

    def buffer_ranks(self, count: int) -> tuple[int, int]:
        """The last rank at which any stock enters, and the last at which a constituent stays."""
        buffer = self._rule.buffer
        assert buffer
        base = count if buffer.of == "count" else len(self.order)
        return int(buffer.enter * base + _HAIR), int(buffer.stay * base + _HAIR)

    def _buffered(self, count: int) -> None:
        (enter, stay), order = self.buffer_ranks(count), self.order
        current = self._pool.current[order]
        self.take(order[:enter], f"within the top {enter}", count)
        self.take(order[:stay][current[:stay]], f"a constituent within the top {stay}", count)
        self.take(order[~current], f"fills the {count} places", count)
        fallen = order[stay:][current[stay:]]
        self.why[fallen[~self.selected[fallen]]] = f"a constituent outside the top {stay}"

    def _covered(self, rule: Coverage) -> None:
        share = self._pool.universe_fmc / self._pool.universe_fmc.sum()
        order, target = self.order, f"{percent(rule.target)} of the universe's FMC"
        if rule.enter and rule.stay:
            self._cover(order, share, rule.enter, f"within the first {percent(rule.enter)} of FMC")
            above = np.append(0.0, share[order].cumsum()[:-1])
            buffered = order[(above < rule.stay - _HAIR) & self._pool.current[order]]
            why = f"a constituent within the first {percent(rule.stay)} of FMC"
            self._cover(buffered, share, rule.target, why)
        if not self._cover(order, share, rule.target, f"needed to cover {target}"):
            self._pool.view.notices.note(
                f"The eligible stocks cover less than {target} on {self._pool.view.day}"
            )

    def _cover_countries(self, target: float) -> None:
        fmc, home = self._pool.universe_fmc, self._pool.attribute("country")
        for country in distinct(home[fmc > 0]):
            inside = home == country
            goal = f"{percent(target)} of the FMC of {country}"
            share = fmc * inside / fmc[inside].sum()
            if not self._cover(self.order[inside[self.order]], share, target, f"needed for {goal}"):
                self._pool.view.notices.note(
                    f"The eligible stocks cover less than {goal} on {self._pool.view.day}"
                )

    def _cover(self, candidates: Ints, share: Floats, target: float, why: str) -> bool:
        """Whether the target is reached. The stock that crosses it is in."""
        while (short := target - _HAIR - share[self.selected].sum()) > 0:
            candidates = candidates[~self.selected[candidates]]
            if not len(candidates):
                return False
            enough = int(share[candidates].cumsum().searchsorted(short)) + 1
            self.take(candidates[:enough], why)
            candidates = candidates[enough:]  # a quota may have turned some away
        return True

    def _within_quotas(self, candidates: Ints, room: int) -> Ints:
        admitted: list[int] = []
        for stock in candidates.tolist():
            if len(admitted) == room:
                break
            groups = [(name, labels[stock]) for name, labels in self._groups.items()]
            if full := [g for g in groups if self._taken[g] >= self._rule.max_per[g[0]]]:
                self.why[stock] = f"{full[0][1]} already has its {self._taken[full[0]]} stocks"
            else:
                admitted.append(stock)
                self._taken.update(groups)
        return np.array(admitted, dtype=np.intp)

    def take_marked(self, chosen: Bools, why: np.ndarray) -> None:
        """For rules that choose without regard to rank."""
        self.selected |= chosen
        self.why = why

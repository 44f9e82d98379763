"""What each kind of index offers the commands."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Collection
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property
from typing import Any, Generic, TypeVar

import polars as pl

from spcli.calendar.exchanges import Exchanges
from spcli.config.catalog import Catalog
from spcli.config.definition import Definition
from spcli.config.index import Index
from spcli.engine.files import LEVELS
from spcli.engine.restatement import moved, note_moves
from spcli.errors import ConfigError, DataError, UsageError
from spcli.market.digest import RowDigests
from spcli.market.market import Market
from spcli.notices import Notices
from spcli.store.folder import Store, Stored

Rules = TypeVar("Rules", bound=Index)

SCHEDULE = {
    "index": pl.String,
    "kind": pl.String,
    "reference_date": pl.Date,
    "price_date": pl.Date,
    "effective_date": pl.Date,
}


@dataclass(frozen=True)
class Outcome:
    """A command's table, and what a terminal shows beside it."""

    table: pl.DataFrame
    heading: str = ""
    funnel: dict[str, int] = field(default_factory=dict)
    groups: pl.DataFrame | None = None  # `group`, `name`, `weight` and `cap`


@dataclass
class Workspace:
    """One run's configs, data and output folder, shared by all its indices."""

    catalog: Catalog
    market: Market
    store: Store
    make_runner: Callable[[Definition[Any], "Workspace"], "Runner[Any]"]
    force: bool = False
    strict: bool = False
    progress: Callable[[str, float], None] = lambda index_id, fraction: None
    _runners: dict[str, "Runner[Any]"] = field(default_factory=dict)

    @cached_property
    def exchanges(self) -> Exchanges:
        return Exchanges(self.market.geography, self.market.folder.read_optional("holidays"))

    def runner(self, index_id: str) -> "Runner[Any]":
        if index_id not in self._runners:
            self._runners[index_id] = self.make_runner(self.catalog[index_id], self)
        return self._runners[index_id]

    def lineage(self, index_id: str, children: tuple[str, ...] = ()) -> list[str]:
        """The index, after all that it builds on."""
        if index_id in children:
            circle = " -> ".join((*children, index_id))
            raise ConfigError(f"These indices build on each other in a circle: {circle}")
        parents = self.runner(index_id).parents()
        earlier = [name for p in parents for name in self.lineage(p, (*children, index_id))]
        return list(dict.fromkeys([*earlier, index_id]))


class Runner(ABC, Generic[Rules]):
    """A `day` of None is the last in the data. Those that write are called under the lock."""

    reads_of_parents = LEVELS

    def __init__(self, definition: Definition[Rules], workspace: Workspace) -> None:
        self.id, self.definition, self.workspace = definition.id, definition, workspace
        self.market = workspace.market
        self.notices = Notices()
        self._published: dict[str, RowDigests] = {}
        self.restating: date | None = None  # from this day on, what is stored is calculated anew
        self.serves: tuple[str, ...] = ()  # the children, if it runs only for their sake

    @abstractmethod
    def parents(self) -> list[str]:
        """The indices that must run first."""

    @abstractmethod
    def lacking(self) -> list[str]:
        """The tables, universes and series that the index needs and the data lacks."""

    @abstractmethod
    def data_span(self) -> tuple[date, date]: ...

    @abstractmethod
    def schedule(self, first: date, last: date) -> Outcome: ...

    @abstractmethod
    def select(self, day: date | None) -> Outcome: ...

    @abstractmethod
    def weight(self, day: date | None, selection: pl.DataFrame | None = None) -> Outcome: ...

    @abstractmethod
    def rebalance(self, day: date | None) -> Outcome: ...

    @abstractmethod
    def backtest(self, first: date | None, last: date | None) -> Outcome: ...

    @abstractmethod
    def level(self, day: date | None, first: date | None = None) -> Outcome:
        """`first` is where a history starts, if none is stored."""

    @abstractmethod
    def holdings(self, day: date | None, at_open: bool = False) -> Outcome: ...

    @abstractmethod
    def inputs_read(self, through: date) -> dict[str, Collection[str]]:
        """For each table behind the days so far, the ids, currencies or series that count."""

    def night(self, day: date | None, closed: Collection[str] = ()) -> Outcome:
        """`level`, but for data that may be late. The `closed` exchanges did not open."""
        return self.level(day)

    def restate(self, since: date, day: date | None, closed: Collection[str] = ()) -> Outcome:
        """A night that goes back to `since`. Its table has the levels that moved, or are new."""
        if not (history := self.stored.manifest.get("history")):
            raise UsageError(f"{self.stored.path} holds no history to restate")
        last, published = date.fromisoformat(history["last_date"]), self.stored.table(LEVELS)
        self.market.lazy = True
        self.as_of(last)  # or the history would come out shorter
        self.restating = since
        self.forget_stored()
        try:
            self.night(day and max(day, last), closed)
        finally:
            self.restating = None
            self.forget_stored()
        moves = moved(published, self.stored.table(LEVELS))
        note_moves(moves, self.notices)
        return Outcome(moves, self.definition.rules.name)

    def published(self, name: str) -> RowDigests | None:
        """A stored table, as an input of the indices that build on this one."""
        if name in self.stored and name not in self._published:
            key = "return_type" if name == LEVELS else "security_id"
            self._published[name] = RowDigests(self.stored.table(name), key, "date")
        return self._published.get(name)

    def use_current(self, current: pl.DataFrame, place: str) -> None:
        """Today's constituents as the user gives them, in place of the stored ones."""
        raise UsageError(f"{self.id} has no constituents, so --current does not apply")

    @cached_property
    def stored(self) -> Stored:
        stored = self.workspace.store.read(self.id)
        if stored.manifest:
            self.workspace.store.require_kind(self.market.folder.synthetic)
        return stored

    def as_of(self, day: date | None) -> date:
        first, last = self.data_span()
        if day is not None and not first <= day <= last:
            raise DataError(f"{day} is outside the data, which runs from {first} to {last}")
        return day or last

    def enforce_strictness(self) -> None:
        """Before anything is written or printed."""
        warnings = [*self.market.folder.notices.warnings, *self.notices.warnings]
        if self.workspace.strict and warnings:
            raise DataError(*(f"{warning} (an error under --strict)" for warning in warnings))

    def manifest_head(self) -> dict[str, Any]:
        return {
            "index": self.id,
            "name": self.definition.rules.name,
            "synthetic": self.market.folder.synthetic,
            "config_fingerprint": self.definition.fingerprint,
        }

    def forget_stored(self) -> None:
        """After a write, or on taking the lock."""
        self.__dict__.pop("stored", None)
        self._published.clear()

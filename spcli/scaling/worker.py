"""What a worker is sent, does and answers, on this machine or another."""

import os
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from threading import Lock
from typing import TYPE_CHECKING, Self

from spcli.config.catalog import Catalog
from spcli.engine.batch import Current, Result, Task
from spcli.engine.kinds import make_runner
from spcli.engine.runner import Workspace
from spcli.errors import as_failure
from spcli.market.folder import DataFolder
from spcli.market.market import Market
from spcli.market.reading import ReadOptions
from spcli.notices import Notice
from spcli.sample import sample_folder
from spcli.store.folder import Store
from spcli.store.memory import Files, MemoryStore, Update

if TYPE_CHECKING:
    from spcli.scaling.mirror import Mirror


@dataclass(frozen=True)
class Settings:
    """What all the tasks of a run share."""

    data: "Path | Mirror | None"  # None for the sample market
    options: ReadOptions
    out: Path
    force: bool = False
    strict: bool = False
    wait: bool = False
    current: Current | None = None
    notify: Callable[[str], None] | None = None  # of a wait for a lock
    run: str = field(default_factory=lambda: os.urandom(16).hex())

    def folder(self) -> DataFolder:
        data = self.data or sample_folder()
        return DataFolder(data if isinstance(data, Path) else data.folder(), self.options)


@dataclass(frozen=True)
class Order:
    """`stored` stands in for the output folder, where the worker cannot reach it."""

    settings: Settings
    task: Task
    catalog: Catalog
    stored: Mapping[str, Files] | None = None

    @classmethod
    def of(cls, settings: Settings, task: Task, catalog: Catalog) -> Self:
        ids = [task.index, *([settings.current.index_id] if settings.current else [])]
        return cls(settings, task, task.variant or catalog.excerpt(ids))


@dataclass(frozen=True)
class Answer:
    result: Result
    data_notices: tuple[Notice, ...] = ()
    updates: tuple[Update, ...] = ()  # for the client to store


# The data of the latest run alone: a cluster's worker outlives a run, and the files may change.
_opened: dict[str, tuple[Market, Store]] = {}
_one_at_a_time = Lock()


def work(order: Order) -> Answer:
    """The runners are new for each task, so it sees its parents as they are stored by now."""
    settings, task = order.settings, order.task
    with _one_at_a_time:
        try:
            market, store = _open(settings)
            if order.stored is not None:
                store = MemoryStore(settings.out, order.stored)
            workspace = Workspace(
                order.catalog, market, store, make_runner, settings.force, settings.strict
            )
            if settings.current:
                settings.current.apply(workspace)
        except Exception as error:
            return Answer(Result(task.index, None, error=as_failure(error)))
        result = task.run(workspace)
        updates = store.updates if isinstance(store, MemoryStore) else ()
        return Answer(result, tuple(market.folder.notices), tuple(updates))


def _open(settings: Settings) -> tuple[Market, Store]:
    if settings.run not in _opened:
        _opened.clear()
        store = Store(settings.out, settings.wait, settings.notify)
        _opened[settings.run] = Market(settings.folder()), store
    return _opened[settings.run]

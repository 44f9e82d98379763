"""A command over several indices: parents first, and one failure does not stop the others."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import nullcontext
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import polars as pl

from spcli.config.catalog import Catalog
from spcli.engine.runner import Outcome, Runner, Workspace
from spcli.errors import SpidxError, TooEarlyError, as_failure
from spcli.market.folder import DataFolder
from spcli.market.market import Market
from spcli.notices import Notice
from spcli.store.memory import MemoryStore

Step = Callable[[Runner[Any]], Outcome]


@dataclass(frozen=True)
class Result:
    index: str
    outcome: Outcome | None  # None for a failure, and for a parent that was not asked for
    notices: tuple[Notice, ...] = ()
    error: SpidxError | None = None


class Current(NamedTuple):
    """An index's constituents, as the user gives them."""

    index_id: str
    table: pl.DataFrame
    place: str

    def apply(self, workspace: Workspace) -> None:
        workspace.runner(self.index_id).use_current(self.table, self.place)


@dataclass(frozen=True)
class Task:
    """A step on one index."""

    index: str
    step: Step
    stores: bool = False
    asked: bool = True  # or else it runs only as a parent
    after: tuple[str, ...] = ()  # the parents, whose tasks must be over first
    refusal: SpidxError | None = None  # why it cannot start
    variant: Catalog | None = None  # configs of its own, whose results stay in memory
    serves: tuple[str, ...] = ()  # the indices for whose sake it runs, if it was not asked for

    def forgone(self, failed: Mapping[str, SpidxError]) -> Result | None:
        """Its failure, if it is not to start."""
        error = self.refusal
        for parent in self.after:
            if parent in failed and not isinstance(failed[parent], TooEarlyError):
                error = error or type(failed[parent])(f"Its parent {parent} failed")
        return Result(self.index, None, error=error) if error else None

    def run(self, workspace: Workspace) -> Result:
        try:
            workspace = self._own(workspace)
            runner = workspace.runner(self.index)
            runner.serves = self.serves
            with workspace.store.lock(self.index) if self.stores else nullcontext():
                if self.stores:
                    runner.forget_stored()
                outcome = self.step(runner)
            return Result(self.index, outcome if self.asked else None, tuple(runner.notices))
        except Exception as error:
            return Result(self.index, None, error=as_failure(error))

    def counts(self, result: Result) -> bool:
        """A parent may have nothing of its own to store yet, and its child still runs."""
        return self.asked or not isinstance(result.error, TooEarlyError)

    def _own(self, workspace: Workspace) -> Workspace:
        folder = workspace.market.folder
        if workspace.strict and folder.notices.warnings:
            # It answers for the tables that it reads, not for those that others read before it.
            market = Market(DataFolder(folder.path, folder.options))
            workspace = replace(workspace, market=market, _runners={})
        if self.variant:
            workspace = replace(workspace, catalog=self.variant, store=MemoryStore(), _runners={})
        return workspace


def read(workspace: Workspace, ids: Sequence[str], step: Step) -> Iterator[Result]:
    """For commands that store nothing."""
    return in_turn(workspace, reading(workspace, ids, step))


def write(
    workspace: Workspace, ids: Sequence[str], step: Step, for_parent: Step
) -> Iterator[Result]:
    """For commands that store results. A parent that was not asked for takes `for_parent`."""
    return in_turn(workspace, writing(workspace, ids, step, for_parent))


def reading(workspace: Workspace, ids: Sequence[str], step: Step) -> list[Task]:
    return [Task(name, step, refusal=_refusal(workspace, name)) for name in ids]


def writing(workspace: Workspace, ids: Sequence[str], step: Step, for_parent: Step) -> list[Task]:
    workspace.store.require_kind(workspace.market.folder.synthetic)
    tasks: dict[str, Task] = {}
    asked = set(ids)
    for index_id in ids:
        if refusal := _refusal(workspace, index_id):
            tasks[index_id] = Task(index_id, step, refusal=refusal)
            continue
        for name in workspace.lineage(index_id):
            own, parents = step if name in asked else for_parent, workspace.runner(name).parents()
            tasks.setdefault(name, Task(name, own, True, name in asked, tuple(parents)))
            if name not in asked:
                tasks[name] = replace(tasks[name], serves=(*tasks[name].serves, index_id))
    return list(tasks.values())


def in_turn(workspace: Workspace, tasks: Iterable[Task]) -> Iterator[Result]:
    failed: dict[str, SpidxError] = {}
    for task in tasks:
        result = task.forgone(failed) or task.run(workspace)
        if result.error:
            failed[task.index] = result.error
        if task.counts(result):
            yield result


def outcome_of(results: Iterable[Result], notify: Callable[[Iterable[Notice]], None]) -> Outcome:
    """That of one index and its parents. Raises the first failure."""
    outcome = None
    for result in results:
        notify(result.notices)
        if result.error:
            raise result.error
        outcome = result.outcome
    assert outcome, "the index comes after its parents"
    return outcome


def _refusal(workspace: Workspace, index_id: str) -> SpidxError | None:
    """A faulty config in the lineage, or a circle."""
    try:
        workspace.lineage(index_id)
    except Exception as error:
        return as_failure(error)
    return None

"""A command over several indices: parents first, and one failure does not stop the others."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from spcli.engine.runner import Outcome, Runner, Workspace
from spcli.errors import SpidxError, TooEarlyError, as_failure
from spcli.notices import Notice

Step = Callable[[Runner[Any]], Outcome]


@dataclass(frozen=True)
class Result:
    index: str
    outcome: Outcome | None  # None for a failure, and for a parent that was not asked for
    notices: tuple[Notice, ...] = ()
    error: SpidxError | None = None


def read(workspace: Workspace, ids: Sequence[str], step: Step) -> Iterator[Result]:
    """For commands that store nothing."""
    for index_id in ids:
        try:
            workspace.lineage(index_id)  # refuses a circle
            runner = workspace.runner(index_id)
            yield Result(index_id, step(runner), tuple(runner.notices))
        except Exception as error:
            yield Result(index_id, None, error=as_failure(error))


def write(
    workspace: Workspace, ids: Sequence[str], step: Step, for_parent: Step
) -> Iterator[Result]:
    """For commands that store results. A parent that was not asked for takes `for_parent`."""
    workspace.store.require_kind(workspace.market.folder.synthetic)
    failed: dict[str, SpidxError] = {}
    done: set[str] = set()
    for asked in ids:
        try:
            lineage = workspace.lineage(asked)
        except SpidxError as error:
            yield Result(asked, None, error=error)
            continue
        for index_id in (name for name in lineage if name not in done):
            done.add(index_id)
            result = _written(workspace, index_id, step if index_id in ids else for_parent, failed)
            if index_id not in ids and isinstance(result.error, TooEarlyError):
                continue  # it has nothing of its own to store yet, and its child may still run
            if result.error:
                failed[index_id] = result.error
            yield (
                result if index_id in ids else Result(index_id, None, result.notices, result.error)
            )


def _written(
    workspace: Workspace, index_id: str, step: Step, failed: dict[str, SpidxError]
) -> Result:
    runner = workspace.runner(index_id)
    for parent in runner.parents():
        if parent in failed and not isinstance(failed[parent], TooEarlyError):
            return Result(index_id, None, error=type(failed[parent])(f"Its parent {parent} failed"))
    try:
        with workspace.store.lock(index_id):
            runner.forget_stored()
            return Result(index_id, step(runner), tuple(runner.notices))
    except Exception as error:
        return Result(index_id, None, error=as_failure(error))

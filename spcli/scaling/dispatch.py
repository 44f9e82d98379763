"""A batch's tasks, side by side."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import Future
from heapq import heappop, heappush
from typing import Protocol

from spcli.engine.batch import Result, Task
from spcli.engine.runner import Workspace
from spcli.errors import SpidxError, as_failure
from spcli.scaling.worker import Answer, Order, Settings


class Workers(Protocol):
    def start(self, order: Order) -> Future[Answer] | None:
        """None if it must wait for one that is running."""

    def over(self) -> Iterable[Future[Answer]]:
        """Waits until some are done, or can never be."""

    def finish(self, future: Future[Answer]) -> Answer:
        """For one that is over. What the task stores is in place when this returns."""


def side_by_side(
    workspace: Workspace, tasks: Sequence[Task], settings: Settings, workers: Workers
) -> Iterator[Result]:
    """Each task starts once its parents are over. Results come in the order of the tasks."""
    agenda, shown = _Agenda(tasks), 0
    running: dict[Future[Answer], int] = {}
    while shown < len(tasks):
        while agenda.ready:
            position = heappop(agenda.ready)
            task = tasks[position]
            try:
                if result := task.forgone(agenda.failed):
                    agenda.settle(position, Answer(result))
                elif future := workers.start(Order.of(settings, task, workspace.catalog)):
                    running[future] = position
                else:
                    heappush(agenda.ready, position)
                    break
            except Exception as error:
                agenda.fail(position, error)
        for future in workers.over() if running else ():
            position = running.pop(future)
            try:
                agenda.settle(position, workers.finish(future))
            except Exception as error:
                agenda.fail(position, error)
        while answer := agenda.answers.pop(shown, None):
            workspace.market.folder.notices.extend(answer.data_notices)
            if tasks[shown].counts(answer.result):
                yield answer.result
            shown += 1


class _Agenda:
    """Tasks go by their positions."""

    def __init__(self, tasks: Sequence[Task]) -> None:
        self._tasks = tasks
        self._awaited = [len(task.after) for task in tasks]
        self._children: dict[str, list[int]] = defaultdict(list)
        for position, task in enumerate(tasks):
            for parent in task.after:
                self._children[parent].append(position)
        self.ready = [position for position, count in enumerate(self._awaited) if not count]
        self.answers: dict[int, Answer] = {}
        self.failed: dict[str, SpidxError] = {}

    def settle(self, position: int, answer: Answer) -> None:
        index_id, self.answers[position] = self._tasks[position].index, answer
        if answer.result.error:
            self.failed[index_id] = answer.result.error
        for child in self._children.pop(index_id, ()):
            self._awaited[child] -= 1
            if not self._awaited[child]:
                heappush(self.ready, child)

    def fail(self, position: int, error: Exception) -> None:
        result = Result(self._tasks[position].index, None, error=as_failure(error))
        self.settle(position, Answer(result))

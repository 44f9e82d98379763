"""Where a command's tasks run: in this process, in a pool or on a cluster."""

import sys
from collections.abc import Iterable, Sequence
from contextlib import ExitStack, closing
from typing import TYPE_CHECKING

from spcli.engine import batch
from spcli.engine.batch import Result, Task
from spcli.engine.runner import Workspace

if TYPE_CHECKING:
    from spcli.cli.session import Session
    from spcli.scaling.dispatch import Workers


def run(session: "Session", tasks: Sequence[Task]) -> list[Result]:
    workspace = session.workspace
    with ExitStack() as stack:
        if workers := _workers(session, len(tasks), stack):
            from spcli.scaling.dispatch import side_by_side
            from spcli.scaling.worker import Settings

            places = (session.source, session.read_options, session.out)
            flags = (session.force, session.strict, session.wait)
            settings = Settings(*places, *flags, session.given, session.messages.notice)
            results = side_by_side(workspace, tasks, settings, workers)
        else:
            results = batch.in_turn(workspace, tasks)
        if session.quiet or session.messages.as_json or not sys.stderr.isatty():
            return list(results)
        return _watched(results, len(tasks), workspace)


def _workers(session: "Session", tasks: int, stack: ExitStack) -> "Workers | None":
    notify = session.messages.notice
    if session.scheduler:
        from spcli.scaling.cluster import Cluster

        return stack.enter_context(closing(Cluster(session.scheduler, session.workspace, notify)))
    if min(session.jobs, tasks) <= 1:
        return None
    from spcli.scaling.pool import Pool, cores

    if session.jobs > cores():
        notify(f"--jobs {session.jobs} is cut to {cores()}, the number of cores")
    size = min(session.jobs, tasks, cores())
    return stack.enter_context(closing(Pool(size))) if size > 1 else None


def _watched(results: Iterable[Result], count: int, workspace: Workspace) -> list[Result]:
    from rich.console import Console
    from rich.markup import escape
    from rich.progress import Progress

    done: list[Result] = []
    with Progress(console=Console(stderr=True), transient=True) as bar:
        line = bar.add_task("Reading", total=count)

        def advance(index_id: str, fraction: float) -> None:
            bar.update(line, completed=len(done) + fraction, description=escape(index_id))

        workspace.progress = advance
        for result in results:
            done.append(result)
            advance(result.index, 0)
    return done

"""The workers of a Dask cluster. They read the data, and this process alone locks and writes."""

import logging
import os
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path
from typing import Any

from spcli import __version__
from spcli.engine.runner import Workspace
from spcli.errors import LockedError, SpidxError, UsageError
from spcli.scaling.worker import Answer, Order, work
from spcli.store.memory import Files

SECONDS_TO_CONNECT = 5
_MOST_AT_ONCE = 512  # each holds a lock, which is an open file
_SAME_INSTALLATION = f"Install spidx {__version__} for the scheduler and each worker."


class Cluster:
    def __init__(self, address: str, workspace: Workspace, notify: Callable[[str], None]) -> None:
        self._address, self._workspace, self._store = address, workspace, workspace.store
        self._running: dict[Future[Answer], tuple[str, ExitStack]] = {}
        self._client = _connect(address)
        try:
            self._check_workers(notify)
        except BaseException:
            self.close()
            raise
        # Never pure: another client's task with the same arguments may have seen other data.
        self._executor = self._client.get_executor(pure=False)

    def start(self, order: Order) -> Future[Answer] | None:
        if self._client.status != "running":
            raise self._lost()
        # Twice the workers, so that each has its next task at hand, and some for those to come.
        if len(self._running) >= min(2 * len(self._client.nthreads()) + 8, _MOST_AT_ONCE):
            return None
        task, settings = order.task, order.settings
        with ExitStack() as held:
            stored = {}
            if task.stores:
                try:
                    # Two runs that each waited while they held a lock could wait for ever.
                    held.enter_context(self._store.lock(task.index, wait=not self._running))
                except LockedError:
                    if settings.wait:
                        return None
                    raise
                stored = {name: self._files(name) for name in self._workspace.lineage(task.index)}
            if isinstance(settings.data, Path):
                settings = replace(settings, data=settings.data.absolute())
            future = self._executor.submit(work, replace(order, settings=settings, stored=stored))
            self._running[future] = task.index, held.pop_all()
        return future

    def finish(self, future: Future[Answer]) -> Answer:
        index_id, lock = self._running.pop(future)
        with lock:
            if future.cancelled():
                raise self._lost()
            if error := future.exception():
                raise _explained(error) from error
            answer = future.result()
            for update in answer.updates:
                self._store.write(self._store.read(index_id), *update)
        return answer

    def close(self) -> None:
        for _, lock in self._running.values():
            lock.close()
        self._client.close(timeout=SECONDS_TO_CONNECT)

    def _files(self, index_id: str) -> Files:
        stored = self._store.read(index_id)
        return {name: stored.content(name) for name in stored.names()}

    def _check_workers(self, notify: Callable[[str], None]) -> None:
        try:
            found = self._client.run(_installation)
        except Exception as error:
            raise _explained(error) from error
        if not found:
            notify(f"The cluster at {self._address} has no workers yet: waiting for one")
        for worker, (version, blas_threads) in sorted(found.items()):
            if version != __version__:
                raise UsageError(f"The worker {worker} has spidx {version}. {_SAME_INSTALLATION}")
            if blas_threads != "1":
                notify(
                    "Some workers run without OPENBLAS_NUM_THREADS=1, "
                    "so the last bits of their results may differ from a local run's"
                )

    def _lost(self) -> SpidxError:
        return UsageError(
            f"The scheduler at {self._address} went away. What was stored is intact: run it again."
        )


def _connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise UsageError("--scheduler needs Dask: pip install 'spidx[cluster]'") from None
    if not os.environ.get("SPIDX_DEBUG"):
        for name in ("distributed", "tornado", "asyncio"):  # failures are reported by index
            logging.getLogger(name).setLevel(logging.CRITICAL + 1)
    try:
        return Client(address, timeout=SECONDS_TO_CONNECT, set_as_default=False)  # type: ignore[no-untyped-call]
    except OSError:
        raise UsageError(
            f"No Dask scheduler answers at {address} within {SECONDS_TO_CONNECT} s. "
            "Check the address, or leave --scheduler out to run here."
        ) from None
    except (ValueError, TypeError, RuntimeError) as error:
        raise UsageError(
            f"--scheduler: {address} cannot be used ({error}). Write it as tcp://HOST:PORT."
        ) from None


def _installation() -> tuple[str, str | None]:
    return __version__, os.environ.get("OPENBLAS_NUM_THREADS")


def _explained(error: BaseException) -> SpidxError:
    kind, cause = type(error).__name__, str(error).strip().partition("\n")[0]
    if kind == "KilledWorker":
        return SpidxError("Each worker that tried it died, perhaps for lack of memory. Give more.")
    return UsageError(f"The cluster cannot run spidx ({kind}: {cause}). {_SAME_INSTALLATION}")

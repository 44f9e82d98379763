"""The workers of a Dask cluster. They read the data, and this process alone locks and writes."""

import logging
import os
import time
from collections.abc import Callable
from concurrent.futures import FIRST_COMPLETED, CancelledError, Future, wait
from contextlib import ExitStack, suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from spcli import __version__
from spcli.engine.runner import Workspace
from spcli.errors import LockedError, SpidxError, UsageError
from spcli.scaling.worker import Answer, Order, work
from spcli.store.memory import Files

SECONDS_TO_CONNECT = 5
SECONDS_WITHOUT_WORKERS = 600  # a cluster that scales on demand may start with none
_SECONDS_TO_ANSWER = 60
_MOST_AT_ONCE = 512  # each holds a lock, which is an open file
_SAME_INSTALLATION = f"Install spidx {__version__} for the scheduler and each worker."


class Cluster:
    def __init__(self, address: str, workspace: Workspace, notify: Callable[[str], None]) -> None:
        self._address, self._workspace, self._store = address, workspace, workspace.store
        self._running: dict[Future[Answer], tuple[str, ExitStack]] = {}
        self._notify = notify
        self._failure: SpidxError | None = None  # of the cluster as a whole
        self._client = _connect(address)
        try:
            self._check_workers()
        except BaseException:
            self.close()
            raise
        # Never pure: another client's task with the same arguments may have seen other data.
        self._executor = self._client.get_executor(pure=False)

    def start(self, order: Order) -> Future[Answer] | None:
        workers = self._workers()
        if self._failure:
            raise self._failure
        # Twice the workers, so that each has its next task at hand, and some for those to come.
        if len(self._running) >= min(2 * workers + 8, _MOST_AT_ONCE):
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

    def over(self) -> set[Future[Answer]]:
        staffed = time.monotonic()
        while not self._failure:
            if done := wait(self._running, 1, FIRST_COMPLETED).done:
                return done
            if self._workers():
                staffed = time.monotonic()
            elif not self._failure:
                self._notify(f"The cluster at {self._address} has no workers: waiting for one")
                if time.monotonic() - staffed > SECONDS_WITHOUT_WORKERS:
                    self._fail(f"has had no workers for {SECONDS_WITHOUT_WORKERS:g} s")
        return set(self._running)

    def finish(self, future: Future[Answer]) -> Answer:
        index_id, lock = self._running.pop(future)
        with lock:
            if future.cancelled() or not future.done():
                raise self._fail("went away")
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

    def _workers(self) -> int:
        if self._client.status == "running":
            with suppress(OSError, CancelledError):
                return len(
                    self._client.sync(
                        self._client.scheduler.ncores, callback_timeout=_SECONDS_TO_ANSWER
                    )
                )
        self._fail("went away")
        return 0

    def _files(self, index_id: str) -> Files:
        stored = self._store.read(index_id)
        return {name: stored.content(name) for name in stored.names()}

    def _check_workers(self) -> None:
        try:
            found = self._client.run(_installation)
        except Exception as error:
            raise _explained(error) from error
        for worker, (version, blas_threads) in sorted(found.items()):
            if version != __version__:
                raise UsageError(f"The worker {worker} has spidx {version}. {_SAME_INSTALLATION}")
            if blas_threads != "1":
                self._notify(
                    "Some workers run without OPENBLAS_NUM_THREADS=1, "
                    "so the last bits of their results may differ from a local run's"
                )

    def _fail(self, cause: str) -> SpidxError:
        self._failure = self._failure or UsageError(
            f"The scheduler at {self._address} {cause}. What was stored is intact: run it again."
        )
        return self._failure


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

"""Workers on this machine. A new one imports this module before polars or numpy."""

import multiprocessing
import os
import signal
import sys
from collections.abc import Iterator
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Future, ProcessPoolExecutor, wait
from contextlib import contextmanager
from threading import Thread
from typing import TYPE_CHECKING

from spcli.errors import SpidxError

if TYPE_CHECKING:
    from spcli.scaling.worker import Answer, Order

_SECONDS_TO_STOP = 3


def cores() -> int:
    """Those that this process may use."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


class Pool:
    """Each worker has an executor to itself, so that one that dies fails only its own index."""

    def __init__(self, size: int) -> None:
        self._size, self._others = size, set(multiprocessing.active_children())
        self._idle: list[ProcessPoolExecutor] = []
        self._busy: dict[Future[Answer], ProcessPoolExecutor] = {}

    def start(self, order: "Order") -> "Future[Answer] | None":
        if len(self._busy) == self._size:
            return None
        executor = self._idle.pop() if self._idle else self._executor()
        with _deaf_to_ctrl_c():
            future = executor.submit(_work, order)
            self._busy[future] = executor
        return future

    def over(self) -> "set[Future[Answer]]":
        return wait(self._busy, return_when=FIRST_COMPLETED).done

    def finish(self, future: "Future[Answer]") -> "Answer":
        executor = self._busy.pop(future)
        if isinstance(future.exception(), BrokenExecutor):
            raise SpidxError(
                "Its worker process was killed, perhaps for lack of memory. "
                "What was stored is intact. Run it again, with fewer --jobs."
            )
        self._idle.append(executor)
        return future.result()

    def close(self) -> None:
        """Work that is still running is abandoned, and its index stays as it was."""
        workers = set(multiprocessing.active_children()) - self._others
        for worker in workers:
            worker.terminate()
        for worker in workers:
            worker.join(_SECONDS_TO_STOP)
            worker.kill()
        for executor in (*self._idle, *self._busy.values()):
            executor.shutdown(cancel_futures=True)

    def _executor(self) -> ProcessPoolExecutor:
        # Spawned, since polars deadlocks in a forked process.
        context, threads = multiprocessing.get_context("spawn"), max(cores() // self._size, 1)
        return ProcessPoolExecutor(1, context, _prepare, (threads,))


@contextmanager
def _deaf_to_ctrl_c() -> Iterator[None]:
    """A terminal signals the workers too. They inherit this mask, and leave it to the parent."""
    if sys.platform == "win32":
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _prepare(threads: int) -> None:
    """BLAS has one thread already, from the environment of the command."""
    os.environ["POLARS_MAX_THREADS"] = str(threads)
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    Thread(target=_end_with_parent, daemon=True).start()


def _end_with_parent() -> None:
    parent = multiprocessing.parent_process()
    assert parent
    parent.join()
    os._exit(1)


def _work(order: "Order") -> "Answer":
    from spcli.scaling.worker import work

    signal.signal(signal.SIGTERM, lambda *_: sys.exit())  # so that a draft is cleared away
    try:
        return work(order)
    except SystemExit:
        os._exit(1)
    finally:
        signal.signal(signal.SIGTERM, signal.SIG_DFL)

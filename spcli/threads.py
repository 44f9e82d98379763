"""Threads, for work that waits on the disk or runs outside Python."""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

_T = TypeVar("_T")


def side_by_side(jobs: Sequence[Callable[[], _T]], threads: int) -> list[_T]:
    """In order. None is still running when this returns, or raises the first failure."""
    if len(jobs) < 2:
        return [job() for job in jobs]
    with ThreadPoolExecutor(threads) as pool:
        return list(pool.map(lambda job: job(), jobs))


def one_ahead(jobs: Sequence[Callable[[], _T]]) -> Iterator[_T]:
    """Each job runs while the caller works on the result before."""
    if len(jobs) < 2:
        yield from (job() for job in jobs)
        return
    with ThreadPoolExecutor(1) as pool:
        coming = pool.submit(jobs[0])
        for job in jobs[1:]:
            result = coming.result()
            coming = pool.submit(job)
            yield result
        yield coming.result()

"""Threads, for work that waits on the disk or runs outside Python."""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

_T = TypeVar("_T")


def side_by_side(jobs: Sequence[Callable[[], _T]], threads: int) -> list[_T]:
    """In order. None is still running when this returns, or raises the first failure."""
    if len(jobs) < 2:
        return [job() for job in jobs]
    with ThreadPoolExecutor(threads) as pool:
        return list(pool.map(lambda job: job(), jobs))

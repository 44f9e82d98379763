"""A table that is a folder of parts. What the unchanged parts hold is taken from the cache."""

import io
import json
import os
from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from hashlib import blake2b
from pathlib import Path
from zlib import crc32

import numpy as np
import polars as pl

from spcli import __version__, cache
from spcli.market.reading import SUFFIXES
from spcli.market.reading.forms import reading
from spcli.notices import Notices

Scan = Callable[[Sequence[Path], Notices], pl.LazyFrame]

_BUNDLE = 16  # parts that are read one by one, at most, before they join the cached ones
_NEVER = np.iinfo(np.int32).max  # the span of a part without dates: it is always read


class Parts:
    def __init__(self, location: Path, scan: Scan, settings: str) -> None:
        """`settings` is all else that decides how a part reads."""
        self._location, self._scan = location, scan
        self._shelf = f"parts/{key_of([__version__, str(location.resolve()), settings])}"
        self.names = names_below(location)
        self.notices = Notices()  # nothing is cached while one warns, so that each run does

    def scan(self, chosen: Iterable[int]) -> pl.LazyFrame:
        return self._scan([self._location / self.names[i] for i in chosen], self.notices)

    def whole(self) -> pl.LazyFrame:
        """A nightly job adds parts at the end, so the earlier ones are kept as one table."""
        count = len(self.names) - len(self.names) % _BUNDLE
        rest = [self.scan(range(count, len(self.names)))] if count < len(self.names) else []
        return pl.concat([*([self._first(count).lazy()] if count else []), *rest])

    @cached_property
    def fingerprints(self) -> list[str]:
        with reading(str(self._location)):
            found = [os.stat(f"{self._location}/{name}") for name in self.names]  # noqa: PTH116
        # The change time too, since a copy may keep the size and the modification time.
        return [
            f"{name} {s.st_size} {s.st_mtime_ns} {s.st_ctime_ns}"
            for name, s in zip(self.names, found, strict=True)
        ]

    @cached_property
    def spans(self) -> np.ndarray:
        """The first and the last `date` of each part, a row for each."""
        known = self.recall("spans")
        spans = {row[0]: row[1:] for row in known.iter_rows()} if known is not None else {}
        if new := [i for i, mark in enumerate(self.fingerprints) if mark not in spans]:
            days = pl.col("date").to_physical()
            ends = [self.scan([i]).select(first=days.min(), last=days.max()) for i in new]
            with reading(str(self._location)):
                found = pl.concat(pl.collect_all(ends)).fill_null(_NEVER)
            spans |= zip((self.fingerprints[i] for i in new), found.iter_rows(), strict=True)
        table = np.array([spans[mark] for mark in self.fingerprints], dtype=np.int64)
        if len(new) >= _BUNDLE or known is None:
            columns = {"part": self.fingerprints, "first": table[:, 0], "last": table[:, 1]}
            self.remember("spans", pl.DataFrame(columns))
        return table.astype("datetime64[D]")

    def entries(self) -> list[str]:
        return cache.entries(self._shelf)

    def recall(self, entry: str) -> pl.DataFrame | None:
        content = cache.recall(f"{self._shelf}/{entry}")
        if not content or crc32(content[4:]).to_bytes(4) != content[:4]:
            return None
        return pl.read_ipc(content[4:])

    def remember(self, entry: str, table: pl.DataFrame) -> None:
        buffer = io.BytesIO()
        table.write_ipc(buffer)
        content = buffer.getvalue()
        cache.remember(f"{self._shelf}/{entry}", crc32(content).to_bytes(4) + content)

    def keep_only(self, entries: Iterable[str]) -> None:
        for entry in set(self.entries()).difference(entries, ["spans"]):
            cache.forget(f"{self._shelf}/{entry}")

    def _first(self, count: int) -> pl.DataFrame:
        entry = key_of(self.fingerprints[:count])
        if (table := self.recall(entry)) is None:
            earlier = self.recall(key_of(self.fingerprints[: count - _BUNDLE]))
            with reading(str(self._location)):
                table = self.scan(range(0 if earlier is None else count - _BUNDLE, count)).collect()
            table = table if earlier is None else pl.concat([earlier, table])
            if not self.notices.warnings:
                self.remember(entry, table.rechunk())
                self.keep_only([entry])
        return table


def key_of(content: object) -> str:
    return blake2b(json.dumps(content, default=str).encode(), digest_size=12).hexdigest()


def names_below(location: Path) -> list[str]:
    """The files below a folder that may hold a table, in order of name."""
    found = []
    for folder, folders, names in os.walk(location):
        folders[:] = filter(_is_visible, folders)
        below = Path(folder).relative_to(location).as_posix()
        prefix = "" if below == "." else f"{below}/"
        found += [(prefix, name) for name in names if name.lower().endswith(SUFFIXES)]
    return [prefix + name for prefix, name in sorted(found) if _is_visible(name)]


def _is_visible(name: str) -> bool:
    """Not a hidden file, a job's work in progress or the lock file of an open workbook."""
    return not name.startswith((".", "_", "~$"))

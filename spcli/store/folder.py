"""The output folder, with a folder for each index."""

import json
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import closing, contextmanager
from functools import cached_property
from pathlib import Path
from typing import Any

import polars as pl

from spcli import __version__
from spcli.errors import DataError, LockedError, UsageError
from spcli.store import atomic
from spcli.store.formats import json_document
from spcli.store.locks import Lock

FORMAT_VERSION = 1
MANIFEST = "manifest.json"
SUPERSEDED = "superseded"
_READ_TOGETHER = (".parquet", ".json", ".csv")


class Stored:
    """One index's results. The files at the top are read together, so they belong together."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._files = self._snapshot()
        self.manifest: dict[str, Any] = self.document(MANIFEST) if MANIFEST in self._files else {}
        version = self.manifest.get("format_version", FORMAT_VERSION)
        if not isinstance(version, int) or version > FORMAT_VERSION:
            raise UsageError(
                f"{path} has format version {version}, and spidx {__version__} knows only up to "
                f"{FORMAT_VERSION}. Upgrade spidx, or choose another --out."
            )

    def __contains__(self, name: str) -> bool:
        return name in self._files or ("/" in name and (atomic.current(self.path) / name).exists())

    def content(self, name: str) -> bytes:
        try:
            return self._files.get(name) or (atomic.current(self.path) / name).read_bytes()
        except OSError as error:
            raise self._damaged(name, error.strerror or "unreadable") from error

    def table(self, name: str) -> pl.DataFrame:
        try:
            return pl.read_parquet(self.content(name))
        except pl.exceptions.PolarsError as error:
            raise self._damaged(name, "not a whole Parquet file") from error

    def document(self, name: str) -> dict[str, Any]:
        try:
            return dict(json.loads(self.content(name)))
        except (ValueError, TypeError) as error:
            raise self._damaged(name, "not a whole JSON document") from error

    def names(self) -> list[str]:
        """Every current file, without the superseded ones."""
        names = atomic.listing(atomic.current(self.path))
        return [name for name in names if not name.startswith(f"{SUPERSEDED}/")]

    def _snapshot(self) -> dict[str, bytes]:
        for _ in range(5):  # a writer may swap the folder under a reader
            folder = atomic.current(self.path)
            if not folder.is_dir():
                return {}
            try:
                before = folder.stat().st_ino
                wanted = (p for p in folder.iterdir() if p.suffix in _READ_TOGETHER)
                files = {path.name: path.read_bytes() for path in wanted}
                if folder.stat().st_ino == before:
                    return files
            except FileNotFoundError:
                continue
            except OSError as error:
                raise DataError(f"{self.path} cannot be read: {error.strerror}") from error
        raise LockedError(f"{self.path} keeps changing while it is read. Try again.")

    def _damaged(self, name: str, cause: str) -> DataError:
        return DataError(
            f"{self.path / name} cannot be read ({cause}). "
            "Restore the folder from a backup, or move it away and run the backtest again."
        )


class Store:
    def __init__(
        self, path: Path, wait: bool = False, notify: Callable[[str], None] | None = None
    ) -> None:
        self.path, self._wait, self._notify = path, wait, notify

    def read(self, index_id: str) -> Stored:
        return Stored(self.path / index_id)

    @cached_property
    def synthetic(self) -> bool | None:
        """Whether the results here come from the sample market. None while there are none."""
        for manifest in sorted(self.path.glob(f"[!.]*/{MANIFEST}")):
            try:
                return bool(json.loads(manifest.read_bytes())["synthetic"])
            except (OSError, ValueError, KeyError, TypeError):
                continue  # not ours, or reported when that index is read
        return None

    def require_kind(self, synthetic: bool) -> None:
        if self.synthetic not in (None, synthetic):
            held, given = ("real", "the sample") if synthetic else ("sample", "real data")
            raise UsageError(
                f"{self.path} holds {held} results, and this run is on {given}. "
                "Choose another --out, or check --data."
            )

    @contextmanager
    def lock(self, index_id: str, wait: bool = True) -> Iterator[None]:
        """The system holds the lock, so it dies with its process. `wait` can overrule --wait."""
        folder = self.path / index_id
        with atomic.writing(self.path):
            lock = Lock(self.path / ".locks" / f"{index_id}.lock")
        with closing(lock):
            with atomic.writing(self.path):
                if not lock.acquire(wait=False):
                    if not (self._wait and wait):
                        raise LockedError(
                            f"Another run is writing {folder}. Add --wait to queue behind it."
                        )
                    if self._notify:
                        self._notify(f"Waiting for another run, which is writing {folder}")
                    lock.acquire(wait=True)
                atomic.recover(folder)
            yield

    def write(
        self,
        stored: Stored,
        manifest: Mapping[str, Any],
        files: Mapping[str, bytes],
        supersede: Sequence[str] = (),
    ) -> None:
        """One atomic update, under the lock. Superseded files move to a numbered folder."""
        files = with_manifest(files, manifest)
        moves = {}
        if supersede:
            attic = stored.path / SUPERSEDED
            taken = [int(path.name) for path in attic.glob("*") if path.name.isdecimal()]
            home = f"{SUPERSEDED}/{max(taken, default=0) + 1}"
            moves = {name: f"{home}/{name}" for name in (*supersede, MANIFEST) if name in stored}
        changed = {
            name: content
            for name, content in files.items()
            if name in moves or name not in stored or stored.content(name) != content
        }
        if changed or moves:
            atomic.update_folder(stored.path, changed, moves)


def with_manifest(files: Mapping[str, bytes], manifest: Mapping[str, Any]) -> dict[str, bytes]:
    head = {"format_version": FORMAT_VERSION, "program_version": __version__}
    body = {key: value for key, value in manifest.items() if key not in head}
    return {**files, MANIFEST: json_document(head | body)}

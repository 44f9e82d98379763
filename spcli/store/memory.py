"""An output folder in memory: for results that are not kept, or that another process stores."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

from spcli.store.folder import Store, Stored, with_manifest

Files = Mapping[str, bytes]


class Update(NamedTuple):
    """What `Store.write` takes."""

    manifest: Mapping[str, Any]
    files: Files
    supersede: Sequence[str]


class _Held(Stored):
    def __init__(self, path: Path, files: Files) -> None:
        self._held = files
        super().__init__(path)

    def __contains__(self, name: str) -> bool:
        return name in self._held

    def content(self, name: str) -> bytes:
        if name not in self._held:
            raise self._damaged(name, "No such file or directory")
        return self._held[name]

    def names(self) -> list[str]:
        return sorted(self._held)

    def _snapshot(self) -> dict[str, bytes]:
        return dict(self._held)


class MemoryStore(Store):
    """`path` only names it in messages. Superseded files are dropped."""

    def __init__(self, path: Path = Path(), folders: Mapping[str, Files] | None = None) -> None:
        super().__init__(path)
        self.synthetic = None
        self.updates: list[Update] = []
        self._folders = dict(folders or {})

    def read(self, index_id: str) -> Stored:
        return _Held(self.path / index_id, self._folders.get(index_id, {}))

    @contextmanager
    def lock(self, index_id: str, wait: bool = True) -> Iterator[None]:
        yield

    def write(
        self,
        stored: Stored,
        manifest: Mapping[str, Any],
        files: Files,
        supersede: Sequence[str] = (),
    ) -> None:
        index_id, gone = stored.path.name, set(supersede)
        before = self._folders.get(index_id, {})
        kept = {name: content for name, content in before.items() if name not in gone}
        self._folders[index_id] = kept | with_manifest(files, manifest)
        self.updates.append(Update(dict(manifest), dict(files), tuple(supersede)))

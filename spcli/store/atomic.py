"""Writes that a crash cannot leave half done. All data is synced before it is renamed."""

import errno
import os
import shutil
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from functools import partial
from pathlib import Path

from spcli.errors import UsageError
from spcli.threads import side_by_side

_SYNCS = 8
_NO_EXCHANGE = (errno.EINVAL, errno.ENOSYS, errno.ENOTSUP, errno.EPERM)


@contextmanager
def writing(place: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise UsageError(
            f"{place} cannot be written: {error.strerror or error}. "
            "What was stored is intact. Free some space, or choose another folder."
        ) from error


def replace_file(path: Path, content: bytes) -> None:
    draft = path.with_name(f".{path.name}.{os.urandom(6).hex()}")
    with writing(path):
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            _write(draft, content)
            _sync(draft)
            _rename(draft, path)
            _sync(path.parent)
        finally:
            draft.unlink(missing_ok=True)


def update_folder(folder: Path, files: Mapping[str, bytes], moves: Mapping[str, str]) -> None:
    """Moves and writes files, all or none. The caller holds the folder's lock.

    A draft is built beside the folder, from hard links to what stays, and takes its place.
    """
    draft, retired = _beside(folder, "draft"), _beside(folder, "retired")
    with writing(folder):
        recover(folder)
        try:
            sources = {moves.get(name, name): name for name in listing(folder)}
            names = sorted({*sources, *files})
            homes = map(Path, {name.rpartition("/")[0] for name in names})
            parents = sorted({draft / up for home in homes for up in (home, *home.parents)})
            for parent in parents:
                parent.mkdir()
            linked = (name for name in names if name not in files)
            copied = [n for n in linked if not _link(f"{folder}/{sources[n]}", f"{draft}/{n}")]
            for name, content in files.items():
                _write(draft / name, content)
            # Syncs that wait together share the disk's round trips.
            written = [draft / name for name in (*files, *copied)]
            side_by_side([partial(_sync, path) for path in (*written, *parents)], _SYNCS)
            if not folder.exists():
                _rename(draft, folder)
            elif not _exchange(draft, folder):
                _rename(folder, retired)
                _rename(draft, folder)
            _sync(folder.parent)
        finally:
            recover(folder)


def recover(folder: Path) -> None:
    """Clears what an interrupted update left. The caller holds the folder's lock."""
    retired = _beside(folder, "retired")
    if retired.exists() and not folder.exists():
        retired.rename(folder)
    for leftover in (retired, _beside(folder, "draft")):
        shutil.rmtree(leftover, ignore_errors=True)


def current(folder: Path) -> Path:
    """Where the last complete state is: between two renames, it lies under another name."""
    retired = _beside(folder, "retired")
    return retired if not folder.exists() and retired.exists() else folder


def listing(folder: Path) -> list[str]:
    """Every file below a folder, by its relative path."""
    found = []
    for parent, _, names in os.walk(folder):
        prefix = Path(parent).relative_to(folder).as_posix()
        found += names if prefix == "." else [f"{prefix}/{name}" for name in names]
    return sorted(found)


def _beside(folder: Path, role: str) -> Path:
    return folder.with_name(f".{folder.name}.{role}")


def _write(path: Path, content: bytes) -> None:
    with path.open("xb") as file:
        file.write(content)


def _link(source: str, target: str) -> bool:
    """False if it had to be copied: some file systems have no hard links."""
    try:
        os.link(source, target)
    except OSError:
        _write(Path(target), Path(source).read_bytes())
        return False
    return True


def _rename(source: Path, target: Path) -> None:
    source.replace(target)


def _sync(path: Path) -> None:
    if os.name == "posix" or path.is_file():  # Windows syncs no folder, and only what it may write
        descriptor = os.open(path, os.O_RDONLY if os.name == "posix" else os.O_RDWR)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)


def _exchange(one: Path, other: Path) -> bool:
    """Swaps two folders in one step, where the system can."""
    if sys.platform not in ("linux", "darwin"):
        return False
    import ctypes

    libc, names = ctypes.CDLL(None, use_errno=True), (os.fsencode(one), os.fsencode(other))
    here, swap = -100, 2  # AT_FDCWD, and RENAME_EXCHANGE or RENAME_SWAP
    if hasattr(libc, "renameat2"):
        status = libc.renameat2(here, names[0], here, names[1], swap)
    elif hasattr(libc, "renamex_np"):
        status = libc.renamex_np(*names, swap)
    else:
        return False
    if status and (code := ctypes.get_errno()) not in _NO_EXCHANGE:
        raise OSError(code, os.strerror(code))
    return not status

"""The user's cache. Entries are named after their inputs, so any of it may be deleted."""

import os
from contextlib import suppress
from pathlib import Path


def cache_folder() -> Path:
    if chosen := os.environ.get("SPIDX_CACHE"):
        return Path(chosen)
    from platformdirs import user_cache_path

    return user_cache_path("spidx", appauthor=False)


def recall(name: str) -> bytes | None:
    try:
        return (cache_folder() / name).read_bytes()
    except OSError:
        return None


def remember(name: str, content: bytes) -> None:
    """Store an entry whole or not at all. A cache that cannot be written only costs time."""
    path = cache_folder() / name
    draft = path.with_name(f".{path.name}.{os.urandom(6).hex()}")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        draft.write_bytes(content)
        draft.replace(path)
    except OSError:
        with suppress(OSError):
            draft.unlink()


def entries(folder: str) -> list[str]:
    try:
        return sorted(p.name for p in (cache_folder() / folder).iterdir() if p.name[0] != ".")
    except OSError:
        return []


def forget(name: str) -> None:
    with suppress(OSError):
        (cache_folder() / name).unlink()

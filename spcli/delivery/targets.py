"""Where files are delivered to."""

from pathlib import Path
from typing import Protocol

from spcli.errors import UsageError
from spcli.store.atomic import replace_file, writing


class DeliveryError(UsageError):
    """Trying again would not help."""


class Interruption(Exception):
    """Trying again may help."""


class Target(Protocol):
    """It connects when first used, and again after `close`. `place` holds no secret."""

    place: str

    def read(self, name: str) -> bytes | None:
        """None if there is no such file. PermissionError in a drop box, which is write-only."""

    def write(self, name: str, content: bytes) -> None:
        """Under its name, the file is whole or absent."""

    def remove(self, name: str) -> None: ...

    def close(self) -> None: ...


class Folder:
    def __init__(self, path: Path) -> None:
        self._path, self.place = path, str(path)

    def read(self, name: str) -> bytes | None:
        with writing(self._path):
            return (self._path / name).read_bytes() if (self._path / name).exists() else None

    def write(self, name: str, content: bytes) -> None:
        replace_file(self._path / name, content)

    def remove(self, name: str) -> None:
        with writing(self._path):
            (self._path / name).unlink(missing_ok=True)

    def close(self) -> None:
        pass

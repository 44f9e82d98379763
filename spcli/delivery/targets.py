"""Where files are delivered to."""

import re
from importlib.util import find_spec
from pathlib import Path
from typing import Protocol
from urllib.parse import SplitResult, urlsplit

from spcli.errors import UsageError
from spcli.store.atomic import replace_file, writing

_LIBRARIES = {"sftp": "paramiko", "s3": "boto3"}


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


def target_of(address: str, timeout: float) -> Target:
    """No message repeats a faulty address, which may hold a password."""
    if not (scheme := re.match(r"\s*([a-z][a-z0-9+.-]+):/", address, re.I)):
        if not address.strip() or re.match(r"[^/\\]+@[^/\\]+:", address):
            raise UsageError("--to: give a folder, sftp://USER@HOST/FOLDER or s3://BUCKET/PREFIX")
        return Folder(Path(address))
    if (kind := scheme[1].lower()) not in _LIBRARIES:
        raise UsageError(f"--to: {kind}:// is not known. Give a folder, sftp:// or s3://.")
    parts = _split(address.strip(), kind)
    if not find_spec(_LIBRARIES[kind]):
        raise UsageError(f"{kind}:// needs {_LIBRARIES[kind]}: pip install 'spidx[{kind}]'")
    if kind == "sftp":
        from spcli.delivery.sftp import Sftp

        return Sftp(parts, timeout)
    from spcli.delivery.s3 import Bucket

    return Bucket(parts, timeout)


def _split(address: str, kind: str) -> SplitResult:
    if re.search(r"://[^/]*:.*@" if kind == "sftp" else "@", address):
        where = "SPIDX_SFTP_PASSWORD" if kind == "sftp" else "AWS_SECRET_ACCESS_KEY"
        raise UsageError(f"--to must hold no secret, since others can see a command. Use {where}.")
    form = "sftp://USER@HOST:PORT/FOLDER" if kind == "sftp" else "s3://BUCKET/PREFIX"
    try:
        parts = urlsplit(address)
        port_fits = parts.port is None or (kind == "sftp" and parts.port > 0)
        if parts.hostname and port_fits and not (parts.query or parts.fragment):
            return parts
    except ValueError:
        pass
    raise UsageError(f"--to: write it as {form}")

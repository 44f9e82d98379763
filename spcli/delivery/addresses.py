"""The target that an address names."""

import re
from importlib.util import find_spec
from pathlib import Path
from urllib.parse import SplitResult, urlsplit

from spcli.delivery.targets import Folder, Target
from spcli.errors import UsageError

_LIBRARIES = {"sftp": "paramiko", "s3": "boto3"}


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

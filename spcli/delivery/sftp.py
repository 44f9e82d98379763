"""A folder on an SFTP server, whose host key must be known beforehand."""

import logging
import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from io import BytesIO
from pathlib import Path, PurePosixPath
from threading import Timer
from typing import Any
from urllib.parse import SplitResult, unquote

import paramiko
from paramiko.hostkeys import HostKeyEntry, InvalidHostKey

from spcli.delivery.targets import DeliveryError, Interruption

_BROKEN = (OSError, EOFError, paramiko.SSHException, paramiko.SFTPError)
# Its thread would print a traceback for each failure that we report.
logging.getLogger("paramiko").addHandler(logging.NullHandler())


class Sftp:
    def __init__(self, address: SplitResult, timeout: float) -> None:
        self.place, self._address, self._timeout = address.geturl(), address, timeout
        path = unquote(address.path)
        at_home = path == "/~" or path.startswith("/~/")
        self._folder = PurePosixPath(path[3:] if at_home else path)
        self._draft = f"{os.urandom(6).hex()}.part"  # a retry writes over its own draft
        self._client: Any = None
        self._files: Any = None
        self._has_folder = False

    def read(self, name: str) -> bytes | None:
        with self._connected() as files:
            try:
                with files.open(str(self._folder / name), "rb") as file:
                    return file.read()
            except FileNotFoundError:
                return None

    def write(self, name: str, content: bytes) -> None:
        draft, final = (str(self._folder / each) for each in (f".{name}.{self._draft}", name))
        with self._connected() as files, self._writing():
            self._make_folder(files)
            files.putfo(BytesIO(content), draft)  # which checks the size that arrived
            try:
                files.posix_rename(draft, final)
            except OSError as error:
                if isinstance(error, TimeoutError):
                    raise
                # Without OpenSSH's extension, a rename cannot replace a file.
                with suppress(FileNotFoundError, PermissionError):
                    files.remove(final)
                files.rename(draft, final)

    def remove(self, name: str) -> None:
        with self._connected() as files, self._writing(), suppress(FileNotFoundError):
            files.remove(str(self._folder / name))

    def close(self) -> None:
        if self._client:
            self._client.close()
        self._client = self._files = None

    def _make_folder(self, files: Any) -> None:
        missing = []
        for folder in () if self._has_folder else (self._folder, *self._folder.parents):
            try:
                files.stat(str(folder))
                break
            except FileNotFoundError:
                missing.append(folder)
            except PermissionError:  # a drop box
                break
        for folder in reversed(missing):
            files.mkdir(str(folder))
        self._has_folder = True

    @contextmanager
    def _writing(self) -> Iterator[None]:
        try:
            yield
        except PermissionError:
            raise DeliveryError(
                f"{self.place}: the server denies writing there. Check the folder and its rights."
            ) from None

    @contextmanager
    def _connected(self) -> Iterator[Any]:
        try:
            self._files = self._files or self._connect()
            yield self._files
        except TimeoutError:
            raise Interruption("no answer within --timeout") from None
        except _BROKEN as error:
            if self._files and isinstance(error, PermissionError):
                raise
            cause = (getattr(error, "strerror", None) or str(error)).rstrip(":. ")
            raise Interruption(f"the transfer failed ({cause or 'connection closed'})") from None

    def _connect(self) -> Any:
        client = self._client = paramiko.SSHClient()
        hosts = Path(os.environ.get("SPIDX_SFTP_KNOWN_HOSTS") or "~/.ssh/known_hosts").expanduser()
        for entry in _known_hosts(hosts):
            for name in entry.hostnames:
                client.get_host_keys().add(name, entry.key.get_name(), entry.key)
        client.set_missing_host_key_policy(_Refusal(hosts))
        key, password = _key(), os.environ.get("SPIDX_SFTP_PASSWORD") or None
        waits = ("timeout", "banner_timeout", "auth_timeout", "channel_timeout")
        try:
            client.connect(
                self._address.hostname,
                self._address.port or 22,
                unquote(self._address.username or "") or None,
                password,
                pkey=key,
                passphrase=os.environ.get("SPIDX_SFTP_PASSPHRASE"),
                allow_agent=not (key or password),
                look_for_keys=not (key or password),
                **dict.fromkeys(waits, self._timeout),
            )
        except paramiko.BadHostKeyException as error:
            raise DeliveryError(
                f"{self.place}: the host key {error.key.fingerprint} is not the one in {hosts}. "
                "Nothing is sent. Ask the server's owner whether it has changed."
            ) from None
        except paramiko.SSHException as error:
            transport = client.get_transport()
            answered = transport and transport.is_active() and transport.initial_kex_done
            if not answered or "timeout" in str(error):
                raise
            raise DeliveryError(
                f"{self.place}: the login is refused. Check the user, and SPIDX_SFTP_KEY or "
                "SPIDX_SFTP_PASSWORD."
            ) from None
        watch = Timer(self._timeout, client.close)  # this step has no time-out of its own
        watch.start()
        try:
            files = client.open_sftp()
        finally:
            watch.cancel()
        files.get_channel().settimeout(self._timeout)
        return files


class _Refusal:
    def __init__(self, hosts: Path) -> None:
        self._hosts = hosts

    def missing_host_key(self, _: Any, host: str, key: Any) -> None:
        raise DeliveryError(
            f"The host key of {host} ({key.fingerprint}) is not in {self._hosts}. Nothing is sent. "
            "Confirm it with the server's owner, then add it, as ssh-keyscan prints it."
        )


def _known_hosts(path: Path) -> list[Any]:
    """The library stops at a line with a marker, and would trust a key that is revoked."""
    try:
        lines = path.read_text(encoding="utf-8-sig", errors="replace").splitlines()
    except FileNotFoundError:
        return []
    except OSError as error:
        raise DeliveryError(f"{path} cannot be read: {error.strerror}") from None
    rows = [line.split() for line in lines if line.strip()]
    revoked = {word for row in rows if row[0] == "@revoked" for word in row[3:4]}
    entries = []
    for row in rows:
        if row[0][0] not in "#@" and not revoked.intersection(row):
            with suppress(InvalidHostKey, paramiko.SSHException, ValueError):
                entries.append(HostKeyEntry.from_line(" ".join(row)))
    return [entry for entry in entries if entry]


def _key() -> Any:
    if not (path := os.environ.get("SPIDX_SFTP_KEY")):
        return None
    passphrase = os.environ.get("SPIDX_SFTP_PASSPHRASE", "").encode() or None
    try:
        return paramiko.PKey.from_path(Path(path).expanduser(), passphrase)
    except Exception:  # of many kinds. The value is not shown, in case it is the key itself.
        raise DeliveryError(
            "SPIDX_SFTP_KEY must be the path of a private key. If the key is encrypted, set "
            "SPIDX_SFTP_PASSPHRASE."
        ) from None

"""A data folder on S3, copied into the cache.

A run lists the objects once, so that all its workers read the same versions. Each such listing has
a folder of its own, which appears whole and never changes. It links to what earlier ones hold.
"""

import json
import os
import shutil
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from hashlib import blake2b
from importlib.util import find_spec
from pathlib import Path
from typing import Any, Self
from urllib.parse import urlsplit

from spcli.cache import cache_folder
from spcli.errors import DataError, UsageError
from spcli.market.folder import SYNTHETIC_MARK
from spcli.market.reading import SUFFIXES
from spcli.market.schema import TABLES

_SECONDS_TO_ANSWER = 10
_SECONDS_KEPT = 7 * 86_400  # after its last use
_ETAGS = ".etags.json"


@dataclass(frozen=True)
class Mirror:
    address: str
    etags: dict[str, str]  # by the name below the address

    @classmethod
    def of(cls, address: str) -> Self:
        with _connected(address) as (client, bucket, prefix):
            pages = client.get_paginator("list_objects_v2").paginate(Bucket=bucket, Prefix=prefix)
            objects = [entry for page in pages for entry in page.get("Contents", ())]
        names = {entry["Key"].removeprefix(prefix): entry["ETag"] for entry in objects}
        etags = {name: names[name] for name in sorted(names) if _is_data(name)}
        if not etags:
            raise DataError(f"{address} holds no table, such as prices.parquet. Check --data.")
        return cls(address, etags)

    def without_prices(self) -> Self:
        """Enough to tell which index builds on which."""
        etags = {name: tag for name, tag in self.etags.items() if _table(name) != "prices"}
        return replace(self, etags=etags)

    def folder(self) -> Path:
        shelf = cache_folder() / "s3" / _digest(self.address.rstrip("/"))
        folder, draft = shelf / _digest(self.etags), shelf / f".{os.urandom(6).hex()}"
        try:
            if not self._is_in(folder):
                self._fill(draft)
                self._put_in_place(draft, folder)
            folder.touch()
        except OSError as error:
            raise DataError(
                f"{self.address} cannot be copied to {shelf}: {error.strerror or error}. "
                "Set SPIDX_CACHE to a folder with room for it."
            ) from error
        finally:
            shutil.rmtree(draft, ignore_errors=True)
        for other in shelf.iterdir():
            with suppress(OSError):
                if other.stat().st_mtime < time.time() - _SECONDS_KEPT:
                    shutil.rmtree(other)
        return folder

    def _is_in(self, folder: Path) -> bool:
        return all((folder / name).is_file() for name in (_ETAGS, *self.etags))

    def _fill(self, draft: Path) -> None:
        draft.mkdir(parents=True)
        for name in self.etags:
            (draft / name).parent.mkdir(parents=True, exist_ok=True)
        for record in draft.parent.glob(f"[!.]*/{_ETAGS}"):
            with suppress(OSError, ValueError):
                for name, _ in json.loads(record.read_bytes()).items() & self.etags.items():
                    with suppress(OSError):
                        os.link(record.parent / name, draft / name)
        if missing := [name for name in self.etags if not (draft / name).exists()]:
            with _connected(self.address) as source, ThreadPoolExecutor(8) as threads:
                list(threads.map(lambda name: self._fetch(*source, name, draft), missing))
        (draft / _ETAGS).write_text(json.dumps(self.etags), encoding="utf-8")

    def _fetch(self, client: Any, bucket: str, prefix: str, name: str, draft: Path) -> None:
        try:
            found = client.get_object(Bucket=bucket, Key=prefix + name, IfMatch=self.etags[name])
        except client.exceptions.ClientError as error:
            if error.response["Error"].get("Code") in ("PreconditionFailed", "NoSuchKey"):
                place = f"{self.address.rstrip('/')}/{name}"
                raise DataError(f"{place} changed during the run. Run it again.") from None
            raise
        with (draft / name).open("wb") as file:
            shutil.copyfileobj(found["Body"], file)
            file.flush()
            os.fsync(file.fileno())

    def _put_in_place(self, draft: Path, folder: Path) -> None:
        try:
            draft.rename(folder)
        except OSError:  # another run was quicker, or some of an earlier copy has been deleted
            for name in (*self.etags, _ETAGS):
                if not (folder / name).exists():
                    (folder / name).parent.mkdir(parents=True, exist_ok=True)
                    (draft / name).replace(folder / name)


@contextmanager
def _connected(address: str) -> Iterator[tuple[Any, str, str]]:
    """A client, the bucket and the prefix."""
    if "@" in address.removeprefix("s3://").partition("/")[0] or ":" in address[5:]:
        raise UsageError("--data: write it as s3://BUCKET/PREFIX, with secrets in the environment")
    if not find_spec("boto3"):
        raise UsageError("s3:// needs boto3: pip install 'spidx[s3]'")
    from spcli.delivery.s3 import Bucket
    from spcli.delivery.targets import DeliveryError, Interruption

    class Source(Bucket):
        @contextmanager
        def opened(self) -> Iterator[tuple[Any, str, str]]:
            self._config.retries = {"total_max_attempts": 3, "mode": "standard"}
            with self._connected() as client:
                yield client, self._bucket, self._prefix

    source = Source(urlsplit(address), _SECONDS_TO_ANSWER)
    try:
        with source.opened() as connection:
            yield connection
    except DeliveryError as error:
        raise DataError(*error.faults) from None
    except Interruption as error:
        cause = str(error).replace("--timeout", f"{_SECONDS_TO_ANSWER} s")
        raise DataError(f"{address} cannot be read: {cause}. Check the network.") from None
    finally:
        source.close()


def _is_data(name: str) -> bool:
    """A key is any text, and only a table's plain path becomes a file."""
    steps = name.split("/")
    plain = "\\" not in name and all(step and not step.startswith(".") for step in steps)
    is_table = plain and _table(name) in TABLES and name.lower().endswith(SUFFIXES)
    return is_table or name == SYNTHETIC_MARK


def _table(name: str) -> str:
    return name.partition("/")[0].lower() if "/" in name else Path(name).stem.lower()


def _digest(content: object) -> str:
    return blake2b(json.dumps(content).encode(), digest_size=8).hexdigest()

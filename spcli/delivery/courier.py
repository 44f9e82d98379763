"""Sending a parcel: only what has not arrived, and its checksums last."""

import re
from collections.abc import Callable
from functools import partial
from hashlib import sha256
from time import sleep
from typing import TypeVar

import polars as pl

from spcli.delivery.parcel import Parcel
from spcli.delivery.targets import DeliveryError, Interruption, Target
from spcli.errors import UsageError
from spcli.notices import Notices, some_of

Answer = TypeVar("Answer")

_LONGEST_PAUSE = 30  # seconds
_RECEIPT = {"file": pl.String, "bytes": pl.Int64, "sha256": pl.String, "status": pl.String}


class Courier:
    def __init__(self, target: Target, retries: int, force: bool = False) -> None:
        self._target, self._retries, self._force = target, retries, force
        self._failure: DeliveryError | None = None

    def deliver(self, parcel: Parcel, notices: Notices) -> pl.DataFrame:
        """A row for each file, which is `sent`, or `present` if it was there already."""
        target, list_name = self._target, f"{parcel.stem}.sha256"
        attempt = partial(self._attempt, notices=notices)
        sums = {name: sha256(content).hexdigest() for name, content in parcel.files.items()}
        old_list = attempt(partial(self._read, list_name, notices))
        listed = _parsed(old_list or b"", parcel.stem)
        changed = [name for name in sums if listed.get(name, sums[name]) != sums[name]]
        if changed and not self._force:
            raise UsageError(
                f"{target.place} already has other figures for {parcel.day}, in "
                f"{some_of(changed)}. --force replaces them."
            )
        withdrawn = sorted(listed.keys() - sums.keys()) if changed else []
        new_list = _listing(sums if changed else listed | sums)
        due = [
            name
            for name, content in parcel.files.items()
            if name not in listed or attempt(partial(self._read, name, notices)) != content
        ]
        if due and old_list is not None:  # a list that is there is true
            attempt(partial(target.remove, list_name))
        for name in withdrawn:
            attempt(partial(target.remove, name))
        if due or new_list != old_list:
            due.append(list_name)
        files = parcel.files | {list_name: new_list}
        for name in due:
            attempt(partial(target.write, name, files[name]))
        rows = [
            (name, len(content), sha256(content).hexdigest(), "sent" if name in due else "present")
            for name, content in files.items()
        ]
        return pl.DataFrame(rows, schema=_RECEIPT, orient="row")

    def _read(self, name: str, notices: Notices) -> bytes | None:
        try:
            return self._target.read(name)
        except PermissionError:
            notices.note(f"{self._target.place} cannot be read back, so files are sent unchecked")
            return None

    def _attempt(self, step: Callable[[], Answer], notices: Notices) -> Answer:
        """Once the target has failed, the indices that follow do not wait for it again."""
        tries = 0
        while not self._failure:
            try:
                return step()
            except DeliveryError as error:
                self._failure = error
            except Interruption as cause:
                self._target.close()
                place, tries = self._target.place, tries + 1
                if tries > self._retries:
                    self._failure = DeliveryError(
                        f"{place}: {cause} ({tries} {'try' if tries == 1 else 'tries'}). "
                        "Run it again: that is safe, and sends what is missing."
                    )
                else:
                    notices.note(f"{place}: {cause}. Trying again.")
                    sleep(min(2 ** (tries - 1), _LONGEST_PAUSE))
        raise self._failure


def _listing(sums: dict[str, str]) -> bytes:
    """As `sha256sum --check` reads it."""
    return "".join(f"{sums[name]}  {name}\n" for name in sorted(sums)).encode()


def _parsed(listing: bytes, stem: str) -> dict[str, str]:
    """Only names that we could have written, since a name may lead to a removal."""
    line = rf"^([0-9a-f]{{64}})  ({re.escape(stem)}_[A-Z0-9_]+\.(?:csv|SDC))\r?$"
    found = re.findall(line, listing.decode(errors="replace"), re.M)
    return {name: digest for digest, name in found}

"""What a run has to tell the user, collected as values rather than printed."""

from collections.abc import Iterable, Iterator
from typing import Literal, NamedTuple


class Notice(NamedTuple):
    """A `notice` says which way a run went. A `warning` doubts the data, and fails `--strict`."""

    level: Literal["notice", "warning"]
    text: str


class Notices:
    """Notices in the order first given, without repeats."""

    def __init__(self) -> None:
        self._seen: dict[Notice, None] = {}

    def __iter__(self) -> Iterator[Notice]:
        return iter(self._seen)

    def note(self, text: str) -> None:
        self._seen[Notice("notice", text)] = None

    def warn(self, text: str) -> None:
        self._seen[Notice("warning", text)] = None

    def extend(self, others: Iterable[Notice]) -> None:
        self._seen.update(dict.fromkeys(others))

    @property
    def warnings(self) -> list[str]:
        return [notice.text for notice in self if notice.level == "warning"]


def some_of(names: Iterable[object], most: int = 5) -> str:
    """'A, B, C and 4 more'."""
    texts = [str(name) for name in names]
    rest = f" and {len(texts) - most:,} more" if len(texts) > most else ""
    return ", ".join(texts[:most]) + rest

"""A data folder: which files hold each table."""

from pathlib import Path

import polars as pl

from spcli.errors import DataError
from spcli.market.reading import SUFFIXES, scan_file, unreadable
from spcli.market.schema import TABLES
from spcli.market.validation import validated
from spcli.notices import Notices

SYNTHETIC_MARK = "SYNTHETIC.txt"


class DataFolder:
    def __init__(self, path: Path) -> None:
        if not path.is_dir():
            raise DataError(f"The data folder {path} does not exist. Check --data or SPIDX_DATA.")
        self.path = path
        self.notices = Notices()
        self._read: dict[str, pl.DataFrame] = {}

    @property
    def synthetic(self) -> bool:
        return (self.path / SYNTHETIC_MARK).exists()

    def files(self, name: str) -> list[Path]:
        """The file of a table, or its parts in order of name. Empty if the table is absent."""
        location = self._location(name)
        if location is None or location.is_file():
            return [location] if location else []
        parts = (path for path in location.rglob("*.parquet") if path.name[0] not in "._")
        return sorted(path for path in parts if path.is_file())

    def has(self, name: str) -> bool:
        return name in self._read or bool(self.files(name))

    def place(self, name: str) -> str:
        """How messages name the table."""
        return str(self._location(name) or self.path / name)

    def scan(self, name: str) -> pl.LazyFrame:
        """A table's columns, not yet read or validated."""
        files = self.files(name)
        if not files:
            forms = ", ".join(name + suffix for suffix in SUFFIXES)
            raise DataError(f"{self.path} has no '{name}' table. Add {forms} or a folder {name}/.")
        return pl.concat([scan_file(path, TABLES[name]) for path in files])

    def collect(self, name: str, query: pl.LazyFrame) -> pl.DataFrame:
        try:
            return query.collect()
        except (OSError, pl.exceptions.PolarsError) as error:
            raise unreadable(self.place(name), error) from error

    def read(self, name: str) -> pl.DataFrame:
        """A whole table, validated."""
        if name not in self._read:
            frame = self.collect(name, self.scan(name))
            distinct = validated(frame, TABLES[name], self.place(name))
            if len(distinct) < len(frame) and not TABLES[name].unique:
                repeats = len(frame) - len(distinct)
                self.notices.warn(f"{name}: {repeats} rows repeat another exactly, and count once")
            self._read[name] = distinct
        return self._read[name]

    def read_optional(self, name: str) -> pl.DataFrame:
        """A whole table, or no rows if the folder lacks it."""
        return self.read(name) if self.has(name) else pl.DataFrame(schema=TABLES[name].schema)

    def _location(self, name: str) -> Path | None:
        candidates = (self.path / (name + suffix) for suffix in ("", *SUFFIXES))
        found = [path for path in candidates if path.exists()]
        if len(found) > 1:
            names = " and ".join(path.name for path in found)
            raise DataError(f"{self.path} holds '{name}' twice, as {names}. Keep one.")
        return found[0] if found else None

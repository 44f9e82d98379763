"""A data folder: which files hold each table."""

from collections.abc import Sequence
from functools import cached_property, partial
from pathlib import Path

import polars as pl

from spcli.errors import DataError
from spcli.market.parts import Parts, names_below
from spcli.market.reading import SUFFIXES, ReadOptions, scan_files
from spcli.market.reading.forms import reading
from spcli.market.reading.options import NO_OPTIONS
from spcli.market.schema import TABLES
from spcli.market.validation import validated
from spcli.notices import Notices

SYNTHETIC_MARK = "SYNTHETIC.txt"


class DataFolder:
    def __init__(self, path: Path, options: ReadOptions = NO_OPTIONS) -> None:
        if not path.is_dir():
            raise DataError(f"The data folder {path} does not exist. Check --data or SPIDX_DATA.")
        self.path, self.options = path, options
        self.notices = Notices()
        self._read: dict[str, pl.DataFrame] = {}
        self._scans: dict[str, pl.LazyFrame] = {}
        self._parts: dict[str, Parts | None] = {}

    @property
    def synthetic(self) -> bool:
        return (self.path / SYNTHETIC_MARK).exists()

    def files(self, name: str) -> list[Path]:
        """The file of a table, or its parts in order of name. Empty if the table is absent."""
        location = self._location(name)
        if location is None or location.is_file():
            return [location] if location else []
        return tables_in(location)

    def has(self, name: str) -> bool:
        parts = self.parts(name)
        return bool(parts.names) if parts else self._location(name) is not None

    def parts(self, name: str) -> Parts | None:
        """None unless the table is a folder."""
        if name not in self._parts:
            location, scan = self._location(name), partial(self._scan_files, name)
            self._parts[name] = None
            if location and location.is_dir():
                self._parts[name] = Parts(location, scan, repr(self.options))
        return self._parts[name]

    def place(self, name: str) -> str:
        """How messages name the table."""
        return str(self._location(name) or self.path / name)

    def scan(self, name: str) -> pl.LazyFrame:
        """A table's columns, not yet validated. Text is parsed once, and Parquet when needed."""
        if name not in self._scans:
            if not self.has(name):
                raise DataError(
                    f"{self.path} has no '{name}' table. "
                    f"Add {name}.parquet, .csv, .tsv or .xlsx, or a folder {name}/."
                )
            # The prices are too large to keep a copy of, and have checkpoints instead.
            if name != "prices" and (parts := self.parts(name)):
                self._scans[name] = parts.whole()
            else:
                self._scans[name] = self._scan_files(name, self.files(name), Notices())
        return self._scans[name]

    def collect(self, name: str, query: pl.LazyFrame) -> pl.DataFrame:
        with reading(self.place(name)):
            return query.collect()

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

    def _scan_files(self, name: str, files: Sequence[Path], notices: Notices) -> pl.LazyFrame:
        scan = scan_files(files, TABLES[name], self.options, notices)
        self.notices.extend(notices)
        return scan

    @cached_property
    def _listing(self) -> list[Path]:
        with reading(str(self.path)):
            return sorted(self.path.iterdir())

    def _location(self, name: str) -> Path | None:
        candidates = {name + suffix for suffix in ("", *SUFFIXES)}
        found = [path for path in self._listing if path.name.lower() in candidates]
        if len(found) > 1:
            names = " and ".join(path.name for path in found)
            raise DataError(f"{self.path} holds '{name}' twice, as {names}. Keep one.")
        return found[0] if found else None


def tables_in(location: Path) -> list[Path]:
    """The files below a folder that may hold a table, in order of name."""
    return [location / name for name in names_below(location)]

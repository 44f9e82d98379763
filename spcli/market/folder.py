"""A data folder: which files hold each table."""

import os
from pathlib import Path

import polars as pl

from spcli.errors import DataError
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
        return name in self._scans or bool(self.files(name))

    def place(self, name: str) -> str:
        """How messages name the table."""
        return str(self._location(name) or self.path / name)

    def scan(self, name: str) -> pl.LazyFrame:
        """A table's columns, not yet validated. Text is parsed once, and Parquet when needed."""
        if name not in self._scans:
            if not (files := self.files(name)):
                raise DataError(
                    f"{self.path} has no '{name}' table. "
                    f"Add {name}.parquet, .csv, .tsv or .xlsx, or a folder {name}/."
                )
            self._scans[name] = scan_files(files, TABLES[name], self.options, self.notices)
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

    def _location(self, name: str) -> Path | None:
        candidates = {name + suffix for suffix in ("", *SUFFIXES)}
        with reading(str(self.path)):
            found = sorted(path for path in self.path.iterdir() if path.name.lower() in candidates)
        if len(found) > 1:
            names = " and ".join(path.name for path in found)
            raise DataError(f"{self.path} holds '{name}' twice, as {names}. Keep one.")
        return found[0] if found else None


def tables_in(location: Path) -> list[Path]:
    """The files below a folder that may hold a table, in order of name."""
    parts = []
    for folder, folders, names in os.walk(location):
        folders[:] = filter(_is_visible, folders)
        parts += [(folder, name) for name in names if name.lower().endswith(SUFFIXES)]
    return [Path(folder, name) for folder, name in sorted(parts) if _is_visible(name)]


def _is_visible(name: str) -> bool:
    """Not a hidden file, a job's work in progress or the lock file of an open workbook."""
    return not name.startswith((".", "_", "~$"))

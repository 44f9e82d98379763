"""One file to import: its cells, what its columns mean, and whose they are."""

import re
from collections.abc import Mapping
from pathlib import Path

import polars as pl

from spcli.errors import DataError
from spcli.importing import meanings
from spcli.importing.request import Request
from spcli.market.reading.body import body
from spcli.market.reading.columns import typed
from spcli.market.reading.dates import is_date
from spcli.market.reading.forms import content_of, reading, sheet_of
from spcli.market.reading.sheet import plain, shortened
from spcli.market.schema import Column
from spcli.notices import Notices, some_of

_TICKER = re.compile(r"[A-Z0-9^][A-Z0-9.\-=&*/_]*([ :][A-Z]{2,4}( Equity)?)?")
_STOOQ_NAME = re.compile(r"(?:.*_)??([a-z0-9^-]+)(?:_(us|uk|de|jp|hk|hu))?_d")
_NOT_TICKERS = ("CSV", "EOD", "OHLC", "OHLCV", "DATA", "PRICES", "HISTORY", "EXPORT", "USD", "EUR")


class Download:
    def __init__(self, path: Path, request: Request, notices: Notices) -> None:
        self.path, self.request, self._notices = path, request, notices
        likeness = meanings.header_likeness(request.mapping)
        with reading(str(path)):
            content = content_of(path)
            self.sheet = sheet_of(
                content, likeness, str(path), request.options, request.table or ""
            )
        self.header = self.sheet.header
        self.owners = self._ticker_row()
        self.columns = meanings.positions(self.header, request.mapping)
        if "date" not in self.columns and self._starts_with_dates():
            self.columns = {m: at for m, at in self.columns.items() if at} | {"date": 0}

    def say(self, text: str) -> None:
        self._notices.note(f"{self.path.name}: {text}")

    def warn(self, text: str) -> None:
        self._notices.warn(f"{self.path.name}: {text}")

    def refusal(self, text: str) -> DataError:
        return DataError(f"{self.path}: {text}")

    def is_named(self, meaning: str) -> bool:
        """Whether a column has our own name for it, or was given it by --map."""
        if meaning not in self.columns:
            return False
        meant = meanings.meaning_of(self.header[self.columns[meaning]], self.request.mapping)
        return meant is not None and meant[1] <= 0

    def read(self, columns: Mapping[int, Column]) -> pl.DataFrame:
        for at in columns if not self.owners else ():
            if self.header[at] and self.header.count(self.header[at]) > 1:
                raise self.refusal(f"two columns are named '{self.header[at]}'. Keep one.")
        with reading(str(self.path)):
            sheet = body(self.sheet, columns, self._notices)
            if sheet.rows.is_empty():
                raise self.refusal("there are no rows under its header")
            return pl.DataFrame(typed(sheet, columns, self.request.options, self._notices))

    def understood(self, kind: str, used: Mapping[int, str]) -> None:
        """Says what the file was taken for, and what became of its columns."""
        taken = dict.fromkeys(
            f"{name} from '{self.header[at]}'" for at, name in sorted(used.items())
        )
        headings = {self.header[at] for at in used}
        rest = dict.fromkeys(
            shortened(name) for name in self.header if name and name not in headings
        )
        unused = f"; not used: {some_of(rest, 8)}" if rest else ""
        self.say(f"{kind}, with {', '.join(taken)}{unused}")

    def subject(self) -> str:
        """The security or series, in a file that has no column for it."""
        if self.request.id:
            return self.request.id
        stem = re.sub(r"\s*\(\d+\)$", "", self.path.stem)
        if stooq := _STOOQ_NAME.fullmatch(stem):
            names = [".".join(filter(None, stooq.groups())).upper()]
        elif stem.isdigit() and len(stem) <= 6:
            names = [stem]
        else:
            words = re.split(r"[_\s]+", stem)
            names = [w for w in words if is_ticker(w) and w.isupper() and w not in _NOT_TICKERS]
        if len(names) != 1:
            raise self.refusal("neither its columns nor its name say whose it is. Give --id.")
        self.say(f"the id {names[0]} is taken from the file's name; --id gives another")
        return names[0]

    def _starts_with_dates(self) -> bool:
        cells = [row[0] for row in self.sheet.cells(self.sheet.rows.head(3))]
        unknown = not meanings.meaning_of(self.header[0], self.request.mapping)
        dates = bool(cells) and all(is_date(cell) and not cell.isdigit() for cell in cells)
        return dates and (unknown or bool(self.owners))

    def _ticker_row(self) -> list[str]:
        """The ticker of each column, where pandas has written a header of two or three rows."""
        below = self.sheet.cells(self.sheet.rows.head(2))
        labels = ("", "ticker", "symbols")
        owners, skipped = [], 0
        for row in (*below[:1], *self.sheet.titles[-1:]):
            fits = len(row) == len(self.header) > 1 and plain(row[0]) in labels
            tickers = fits and all(map(is_ticker, row[1:]))
            if tickers and (row[0] or not all(re.fullmatch(r"[\d.]+", cell) for cell in row[1:])):
                owners, skipped = row, int(row in below)
                break
        for row in below[skipped : skipped + 1] if owners else ():
            skipped += plain(row[0]) in ("date", "datetime") and not any(row[1:])
        self.sheet = self.sheet.having(self.sheet.rows.slice(skipped))
        return owners


def is_ticker(text: str) -> bool:
    return bool(_TICKER.fullmatch(text))

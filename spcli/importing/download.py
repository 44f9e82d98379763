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
from spcli.market.reading.words import is_missing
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
        self.columns = meanings.positions(self.header, request.mapping)
        self.owners = self._ticker_row() if "security_id" not in self.columns else []
        if "date" not in self.columns and (dated := self._unnamed_dates()) is not None:
            self.columns = {m: at for m, at in self.columns.items() if at != dated} | {
                "date": dated
            }

    @property
    def headings(self) -> str:
        """For a message."""
        return some_of((repr(shortened(name, 40)) for name in self.header if name), 10)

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

    def _unnamed_dates(self) -> int | None:
        """The column of dates at either end, whose heading is unknown or, from pandas, 'Price'."""
        rows = [row for row in self.sheet.cells(self.sheet.rows.head(5)) if any(row)]
        for at in (0, len(self.header) - 1) if rows else ():
            unknown = not meanings.meaning_of(self.header[at], self.request.mapping)
            dates = all(is_date(row[at]) and not row[at].isdigit() for row in rows)
            if dates and (self.owners or (unknown and not at)):
                return at
        return None

    def _ticker_row(self) -> list[str]:
        """The ticker of each column, where pandas has written a header of two or three rows."""
        top = self.sheet.cells(self.sheet.rows.head(4))
        below = [(at, row) for at, row in enumerate(top) if any(row)]
        above = [(-1, row) for row in self.sheet.titles[-1:] if len(row) == len(self.header)]
        for at, row in (*below[:1], *above):
            if owners := _owners(row):
                label = next(((n, cells) for n, cells in below if n > at), (at, []))
                words = [plain(cell) for cell in label[1] if cell]
                last = label[0] if words in (["date"], ["datetime"]) else at
                self.sheet = self.sheet.having(self.sheet.rows.slice(last + 1))
                return owners
        return []


def _owners(row: list[str]) -> list[str]:
    """A row of tickers has a label or a blank over the dates. Unlabelled figures are data."""
    labels = [at for at, cell in enumerate(row) if plain(cell) in ("ticker", "symbols")]
    owners = ["" if at in labels else cell for at, cell in enumerate(row)]
    names = [name for name in owners if name]
    if not names or len(names) == len(row) or not all(map(is_ticker, names)):
        return []
    figures = (re.fullmatch(r"[\d.]+", name) or is_missing(name) or is_date(name) for name in names)
    return owners if labels or not any(figures) else []


def is_ticker(text: str) -> bool:
    return bool(_TICKER.fullmatch(text))

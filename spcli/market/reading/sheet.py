"""The cells of a file as text, under their header, whatever form the file was saved in."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import TypeVar

import polars as pl

from spcli.errors import DataError
from spcli.market.reading.options import MOST_COLUMNS

# How much a row looks like the header. At 1 it is the header, and the search ends.
Likeness = Callable[[Sequence[str]], float]
Where = TypeVar("Where")

SPACES = " \t\r\n\xa0\u2007\u2009\u202f\u3000\u200b\ufeff"
_MOST_NAMED = 5


@dataclass(frozen=True)
class Sheet:
    """`rows` has a `line` number and a text column for each heading, named by its position.

    A workbook adds the exact value of its number cells, as "=0", "=1" and so on. A text file with
    uneven lines adds `width`, and `spills` where a value lies beyond the header.
    """

    place: str
    header: list[str]
    rows: pl.DataFrame
    titles: list[list[str]] = field(default_factory=list)  # the rows above the header
    unit: str = "row"
    point_is_usual: bool = True  # 1.234 is a decimal unless the file shows otherwise
    verbatim: bool = False  # written by a program: text is not padded or guarded
    encoding_assumed: bool = False

    def texts(self, position: int) -> pl.Series:
        return self.rows[str(position)]

    def exact(self, position: int) -> pl.Series | None:
        return self.rows.get_column(f"={position}", default=None)

    def cells(self, rows: pl.DataFrame) -> list[list[str]]:
        texts = rows.select(map(str, range(len(self.header)))).iter_rows()
        return [[(cell or "").strip(SPACES) for cell in row] for row in texts]

    def having(self, rows: pl.DataFrame) -> "Sheet":
        return replace(self, rows=rows)

    def at(self, row: int) -> str:
        return f"{self.place}, {self.unit} {self.rows['line'][row]}"

    def quote(self, position: int, row: int) -> str:
        text = (self.texts(position)[row] or "").strip(SPACES)
        return f"{self.at(row)}: {self.header[position]} {shortened(text)!r}"

    def faults(self, position: int, faulty: pl.Series, cause: str) -> list[str]:
        """A message for each of the first few faulty cells, and a count of the rest."""
        rows = faulty.arg_true()
        faults = [f"{self.quote(position, row)} {cause}" for row in rows.head(_MOST_NAMED)]
        if len(rows) > len(faults):
            faults.append(f"{self.place}: {len(rows) - len(faults):,} more rows with that fault")
        return faults


def shortened(text: str, most: int = 60) -> str:
    return text if len(text) <= most else text[: most - 3] + "..."


@lru_cache(maxsize=4096)
def plain(words: str) -> str:
    """Without case, accents, spaces or punctuation: 'Security ID' is 'securityid'."""
    return re.sub(r"[\W_]+", "", unicodedata.normalize("NFKD", words.casefold()))


def likeliest_header(
    candidates: Iterable[tuple[Where, list[str]]], likeness: Likeness, place: str
) -> tuple[Where, list[str]]:
    """Of equally likely rows, the first of the fullest."""
    best, best_score = None, (-1.0, 0)
    for where, row in candidates:
        if len(row) > MOST_COLUMNS:
            raise DataError(f"{place} has more than {MOST_COLUMNS:,} columns, the limit. Split it.")
        cells = [cell.strip(SPACES) for cell in row]
        if any(cells) and (score := (likeness(cells), sum(map(bool, cells)))) > best_score:
            best, best_score = (where, cells), score
            if score[0] >= 1:
                break
    if best is None:
        raise DataError(f"{place} is empty. It needs a row of column names, at least.")
    return best


def numbered(cells: pl.DataFrame, first_line: int) -> pl.DataFrame:
    cells.columns = [str(position) for position in range(cells.width)]
    return cells.with_row_index("line", first_line)


def distinct(texts: pl.Series) -> pl.Series:
    if len(texts) < 100_000:
        return texts.unique().drop_nulls()
    # A lazy query uses every core.
    return texts.to_frame().lazy().unique().collect().to_series().drop_nulls()


def respelled(texts: pl.Series, spell: Callable[[str], object], dtype: pl.DataType) -> pl.Series:
    """A column through a Python function, which sees each distinct text once."""
    old = distinct(texts).to_list()
    new = [spell(text) for text in old]
    if not old or (dtype == pl.String and new == old):
        return texts.cast(dtype)
    return texts.replace_strict(old, pl.Series(new, dtype=dtype), default=None, return_dtype=dtype)

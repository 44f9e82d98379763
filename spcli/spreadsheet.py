"""Text that a spreadsheet would run as a formula, made safe for CSV and back."""

import re

import polars as pl

# Text that already starts with apostrophes gets one more, so that the way back is exact.
_FORMULA = r"'*(?:[\t\r]|\s*[=+\-@])"
_FEW_ROWS = 2000  # up to which one search in Python is quicker than polars' compiling its own


def guarded(frame: pl.DataFrame) -> pl.DataFrame:
    """The frame with an apostrophe before each text, or column name, that would run."""
    texts = [
        name
        for name, dtype in frame.schema.items()
        if dtype in (pl.String, pl.Categorical, pl.Enum)
    ]
    if len(frame) < _FEW_ROWS:
        cells = (cell for name in texts for cell in frame[name].to_list() if cell)
        if not re.search(f"\0{_FORMULA}", "\0".join(["", *frame.columns, *cells])):
            return frame
    frame = frame.with_columns(_guarded(frame[name].cast(pl.String)) for name in texts)
    names = _guarded(pl.Series(frame.columns, dtype=pl.String))
    return frame.rename(dict(zip(frame.columns, names, strict=True)))


def unguarded(texts: pl.Series) -> pl.Series:
    """The inverse of `guarded`, for one column."""
    return texts.str.replace(f"^'({_FORMULA})", "${1}")


def _guarded(texts: pl.Series) -> pl.Series:
    return texts.str.replace(f"^({_FORMULA})", "'${1}")

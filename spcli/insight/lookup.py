"""The security that a user means."""

from datetime import date
from difflib import get_close_matches

import numpy as np

from spcli.errors import DataError
from spcli.market.securities import Securities


def security_code(name: str, securities: Securities, day: date) -> int:
    """By its id or, where that leaves no doubt, by its ticker, ISIN or name."""
    if (code := securities.ids.index_of(name)) is not None:
        return code
    columns = ("security_id", "name", "ticker", "isin", "sedol", "cusip", "ric")
    rows = securities.described(np.arange(len(securities)), day, *columns).rows()
    typed = name.strip().casefold()
    keys = [[cell.casefold() for cell in row if cell] for row in rows]
    if len(near := [code for code, own in enumerate(keys) if typed in own]) == 1:
        return near[0]
    if not near and typed:
        near = [code for code, own in enumerate(keys) if any(typed in key for key in own[:2])]
    if not near:
        owners = {key: code for code, own in enumerate(keys) for key in _with_words(own)}
        near = list(dict.fromkeys(owners[key] for key in get_close_matches(typed, owners)))
    hints = [rows[c][0] + (f" ({rows[c][1]})" if rows[c][1] else "") for c in near[:5]]
    hint = f"Did you mean {' or '.join(hints)}?" if hints else "'spidx select' lists the universe."
    raise DataError(f"--security: no single security is known as '{name}'. {hint}")


def _with_words(keys: list[str]) -> list[str]:
    """A name is mostly typed by its first word."""
    return [*keys, *(key.split(" ")[0] for key in keys)]

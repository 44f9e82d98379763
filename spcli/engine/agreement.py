"""Whether new results leave the stored numbers as they are."""

from collections.abc import Sequence

import polars as pl

from spcli.levels.series import STANDARD


def agrees(new: pl.DataFrame, stored: pl.DataFrame, keys: Sequence[str], number: str) -> bool:
    """Each stored row is among the new, but for the last bits, which a processor may change."""
    both = stored.join(new, on=keys, how="left", suffix="_new")
    old, now = both[number], both[f"{number}_new"]
    return bool(((old - now).abs() <= 1e-11 * old.abs()).fill_null(False).all())


def keeps_levels(new: pl.DataFrame, stored: pl.DataFrame, standard_too: bool = False) -> bool:
    """A night may rescale the standard series, on reaching their base date, but no others."""
    if not standard_too:
        stored = stored.filter(pl.col("variant") != STANDARD)
    keys = ["date", "currency", "return_type", "variant"]
    return stored.is_empty() or agrees(new, stored, keys, "level")

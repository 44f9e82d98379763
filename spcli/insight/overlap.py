"""Two lists of holdings, the other's names matched to our securities."""

import re
from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from typing import Any

import numpy as np
import polars as pl

from spcli.market.fx import major_unit
from spcli.market.reading.sheet import plain
from spcli.market.securities import Securities

_IDENTIFIERS = ("isin", "sedol", "cusip", "ric")
_SUFFIX = re.compile(r"(\.[A-Z]{2,3}| [A-Z]{2}( EQUITY)?)$")  # an exchange's, as in 0700.HK

Row = dict[str, Any]


def identified(
    theirs: pl.DataFrame, securities: Securities, held: set[str], day: date
) -> pl.Series:
    """Our id for each of their rows, or null.

    Tickers recur between exchanges, so one counts only if the row's currency, or else its
    country, does not speak against it. Of several such securities, one that we hold is meant.
    """
    columns = ("security_id", "ticker", *_IDENTIFIERS, "currency", "country")
    owners: dict[tuple[str, str], list[Row]] = defaultdict(list)
    for ours in securities.described(np.arange(len(securities)), day, *columns).to_dicts():
        for key in _own_keys(ours):
            owners[key].append(ours)

    def match(row: Row) -> str | None:
        for key in _keys(row):
            found = [
                ours["security_id"]
                for ours in owners.get(key, ())
                if key[0] not in ("ticker", "bare") or _may_be(row, ours)
            ]
            if len(found) > 1:
                found = [name for name in found if name in held]
            if len(found) == 1:
                return str(found[0])
        return None

    return pl.Series("security_id", [match(row) for row in theirs.to_dicts()], pl.String)


def side_by_side(
    ours: pl.DataFrame, theirs: pl.DataFrame, securities: Securities, day: date
) -> pl.DataFrame:
    """Both have `security_id` and `weight`. Theirs may have names, and weights that are null."""
    weighed = theirs["weight"].null_count() < len(theirs)
    table = ours.select("security_id", "weight", ours=True).join(
        theirs.select("security_id", "name", their_weight="weight", theirs=True),
        "security_id",
        how="full",
        coalesce=True,
    )
    codes = securities.codes(table["security_id"])
    names = securities.described(np.maximum(codes, 0), day, "name")["name"]
    both = pl.when(pl.col("ours") & pl.col("theirs")).then(pl.lit("both"))
    held_by = both.when("ours").then(pl.lit("ours")).otherwise(pl.lit("theirs"))
    weight = pl.col("weight").fill_null(0.0)
    other = pl.col("their_weight").fill_null(0.0) if weighed else pl.col("their_weight")
    return table.select(
        "security_id",
        name=pl.coalesce(pl.when(pl.Series(codes >= 0)).then(names), "name"),
        held_by=held_by,
        weight=weight,
        their_weight=other,
        difference=weight - other,
    ).sort("security_id")


def _keys(row: Row) -> Iterator[tuple[str, str]]:
    """The surest first."""
    if row.get("security_id"):
        yield "security_id", row["security_id"]
    yield from ((name, row[name].upper()) for name in _IDENTIFIERS if row.get(name))
    yield from (("ticker", row[name]) for name in ("ticker", "stock_key") if row.get(name))
    if ticker := row.get("ticker"):
        yield "bare", _bare(ticker)


def _own_keys(ours: Row) -> set[tuple[str, str]]:
    name = ours["security_id"]
    return {*_keys(ours), ("ticker", name), ("bare", _bare(name))}


def _bare(ticker: str) -> str:
    """700 for 0700.HK, and BRKB for BRK.B."""
    return plain(_SUFFIX.sub("", ticker.upper())).lstrip("0") or ticker


def _may_be(row: Row, ours: Row) -> bool:
    if row.get("currency"):
        return major_unit(row["currency"])[0] == major_unit(ours["currency"])[0]
    return row.get("country") in (None, ours["country"])

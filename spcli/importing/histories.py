"""Prices, long or wide, with the dividends and splits that come with them."""

import re

import polars as pl

from spcli.importing import listings, meanings, rates
from spcli.importing.adjusted import allow_for_adjustment
from spcli.importing.download import Download
from spcli.importing.request import Batch
from spcli.market.schema import Column, Kind
from spcli.notices import some_of

NUMBERS = ("close", "total_return", "volume", "value_traded", "dividend")
_SHARE_BOARDS = ("EQ", "BE", "BZ", "SM", "ST", "SZ")  # of India's National Stock Exchange
_RATIO = re.compile(r"(\d+(?:\.\d+)?)(?:\s*(?::|/|-?for-?)\s*(\d+(?:\.\d+)?))?")


def long_history(file: Download) -> Batch:
    """A row per day, or per day and security."""
    names = ["date", "security_id", "board", *NUMBERS, "split", "currency"]
    if {"dividend", "split"} & set(file.columns):
        names.insert(0, "ex_date")  # where it is the only date, it serves as `date`
    used = {file.columns[name]: name for name in names if name in file.columns}
    rows = file.read({at: _column(name, name) for at, name in used.items()})
    file.understood("a price history", used)
    if "value_traded" in rows:
        scale = meanings.scale_of(heading := file.header[file.columns["value_traded"]])
        if scale != 1:
            rows = rows.with_columns((pl.col("value_traded") * scale).round(2))
            file.say(f"'{heading}' is multiplied by {scale:,.0f}")
    priced_in = meanings.currency_in(file.header[file.columns.get("close", 0)])
    if priced_in and "currency" not in rows:
        rows = rows.with_columns(currency=pl.lit(priced_in))
    if "date" not in rows:
        rows = rows.with_columns(date=file.request.day)
    if "security_id" not in rows:
        rows = rows.with_columns(security_id=pl.lit(file.subject()))
    return history_batch(file, _by_board(file, rows) if "board" in rows else rows)


def grouped_history(file: Download) -> Batch:
    """A group of columns for each ticker."""
    groups: dict[str, dict[str, int]] = {}
    for owner in dict.fromkeys(filter(None, file.owners)):
        own = [at for at, name in enumerate(file.owners) if name == owner]
        found = meanings.positions([file.header[at] for at in own], file.request.mapping)
        groups[owner] = {name: own[found[name]] for name in (*NUMBERS, "split") if name in found}
    used = {at: name for group in groups.values() for name, at in group.items()}
    columns = {at: _column(name, str(at)) for at, name in used.items()}
    dated = file.columns["date"]
    cells = file.read({dated: Column("date", "date"), **columns})
    file.understood("a price history with its tickers in the header", {dated: "date", **used})
    parts = [
        cells.select("date", security_id=pl.lit(owner), **{n: str(at) for n, at in group.items()})
        for owner, group in groups.items()
    ]
    return history_batch(file, pl.concat(parts, how="diagonal"))


def history_batch(file: Download, rows: pl.DataFrame) -> Batch:
    """`rows` has a date, a security_id and some of `NUMBERS`, split, ex_date and currency."""
    request = file.request
    if request.id:
        if len(ids := rows["security_id"].unique().sort()) > 1:
            raise file.refusal(
                f"it holds {some_of(ids, 3)}, and --id names just one. Leave it out."
            )
        rows = rows.with_columns(security_id=pl.lit(request.id))
    if "close" not in rows and "total_return" in rows:
        rows = rows.with_columns(close="total_return")
    if "close" in rows and (table := request.table or rates.table_of(rows["security_id"])):
        quotes = rows.select("date", name="security_id", value="close")
        if table in ("fx", "series"):
            return (
                rates.fx_batch(file, quotes) if table == "fx" else rates.series_batch(file, quotes)
            )
    if request.suffix:
        bare = pl.col("security_id").str.strip_suffix(request.suffix)
        rows = rows.with_columns(bare + request.suffix)
    rows = rows.sort("security_id", "date")
    actions = _actions(file, rows)
    if "close" not in rows:
        return Batch({"actions": actions})
    if empty := rows["close"].null_count():
        file.say(f"{empty:,} rows without a close are left out")
    prices = rows.drop("dividend", "split", strict=False).drop_nulls("close")
    prices, actions = allow_for_adjustment(file, prices, actions)
    return Batch({"prices": prices, "actions": actions, **listings.of_prices(file, prices)})


def _column(meaning: str, name: str) -> Column:
    if meaning in NUMBERS:
        return Column(name, "number", optional=True)
    kinds: dict[str, Kind] = {"date": "date", "ex_date": "date", "currency": "currency"}
    return Column(name, kinds.get(meaning, "text"), meaning not in ("date", "security_id"))


def _by_board(file: Download, rows: pl.DataFrame) -> pl.DataFrame:
    """One symbol may also have bonds, warrants and block deals, each on a board of its own."""
    rows = rows.with_columns(
        pl.col("board").str.normalize("NFKC").str.to_uppercase().str.strip_chars_end(".")
    )
    other = ~pl.col("board").fill_null("EQ").is_in(_SHARE_BOARDS)
    qualified = pl.col("security_id") + "-" + pl.col("board")
    if len(renamed := rows.filter(other).select(qualified.unique().sort()).to_series()):
        file.say(f"outside the share series, the series joins the id: {some_of(renamed)}")
    ids = pl.when(other).then(qualified).otherwise("security_id")
    return rows.with_columns(security_id=ids).drop("board")


def _actions(file: Download, rows: pl.DataFrame) -> pl.DataFrame:
    none = pl.lit(None, pl.Float64)
    ratio = none
    if "split" in rows:
        ratios = {text: _ratio(file, text) for text in rows["split"].drop_nulls().unique().sort()}
        ratio = pl.col("split").replace_strict(ratios, default=None, return_dtype=pl.Float64)
    amount = pl.col("dividend") if "dividend" in rows else none
    day = "ex_date" if "ex_date" in rows else "date"
    # Beside closes a currency is that of the quotes, which a dividend has by default.
    own = ["currency"] if "currency" in rows and "close" not in rows else []
    both = rows.select("security_id", *own, ex_date=day, amount=amount, ratio=ratio)
    paid = both.filter(pl.col("amount") != 0).with_columns(type=pl.lit("dividend"), ratio=none)
    split = both.filter(~pl.col("ratio").is_in([0.0, 1.0])).drop(own)
    return pl.concat([paid, split.with_columns(type=pl.lit("split"), amount=none)], how="diagonal")


def _ratio(file: Download, text: str) -> float:
    found = _RATIO.fullmatch(text.replace(",", "."))
    if not found or not float(found[2] or 1):
        raise file.refusal(f"the split {text!r} is not a ratio. Write new for old, as in 2:1.")
    return float(found[1]) / float(found[2] or 1)

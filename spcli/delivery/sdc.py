"""Constituents in the layout of S&P's .SDC files, which funds' loaders read."""

from collections.abc import Sequence
from datetime import date
from typing import Any

import numpy as np
import polars as pl

from spcli.delivery.days import stored_day
from spcli.engine.runner import Outcome, Runner
from spcli.engine.stocks.commands import StockRunner
from spcli.engine.stocks.holdings import constituent_table, disagreement
from spcli.errors import DataError, UsageError
from spcli.market.schema import SECTOR_CODES
from spcli.spreadsheet import guarded

_UNKNOWN = pl.lit(None, pl.String)
_FLOAT_SHARES = pl.col("shares") * pl.col("iwf")
_LAYOUT: dict[str, str | pl.Expr] = {
    "INDEX NAME": "index_name",
    "INDEX CODE": "index",
    "INDEX KEY": _UNKNOWN,
    "EFFECTIVE DATE": "date",
    "COMPANY": "name",
    "RIC": "ric",
    "BLOOMBERG TICKER": _UNKNOWN,
    "CUSIP": "cusip",
    "ISIN": "isin",
    "SEDOL": "sedol",
    "TICKER": "ticker",
    "GV KEY": _UNKNOWN,
    "STOCK KEY": "security_id",
    "GICS CODE": pl.col("sector").replace_strict(SECTOR_CODES, default=None),
    "DJI INDUSTRY CODE": _UNKNOWN,
    "ALTERNATE CLASSIFICATION CODE": _UNKNOWN,
    "MIC": "exchange",
    "COUNTRY OF DOMICILE": "country",
    "COUNTRY OF LISTING": "listing_country",
    "REGION": _UNKNOWN,
    "SIZE": _UNKNOWN,
    "CAP RANGE": _UNKNOWN,
    "CURRENCY CODE": "currency",
    "LOCAL PRICE": "price",
    "FX RATE": pl.when(pl.col("fx_rate") > 0).then("fx_rate"),  # a price of zero needs none
    "SHARES OUTSTANDING": "shares",
    "MARKET CAP": pl.col("price") * pl.col("fx_rate") * pl.col("shares"),
    "IWF": "iwf",
    "AWF": pl.when(_FLOAT_SHARES > 0).then(pl.col("index_shares") / _FLOAT_SHARES),
    "GROWTH": _UNKNOWN,
    "VALUE": _UNKNOWN,
    "INDEX SHARES": "index_shares",
    "INDEX MARKET CAP": "market_value",
    "INDEX WEIGHT": "weight",
    "DAILY PRICE RETURN": "price_return",
    "DAILY TOTAL RETURN": "total_return",
    "DIVIDEND": "dividend",
    "NET DIVIDEND": "net_dividend",
}


def sdc_table(index: Runner[Any], day: date | None, at_open: bool) -> pl.DataFrame:
    if not isinstance(index, StockRunner):
        raise UsageError(f"{index.id} holds no stocks, so it has no constituent file")
    day, history = stored_day(index, day), index.stored_history()
    if doubt := disagreement(index, history, day):
        raise DataError(doubt)
    table = constituent_table(index, history, day, at_open)
    homes = {name: _home(index, name) for name in table["exchange"].unique()}
    table = table.with_columns(
        index_name=pl.repeat(index.definition.rules.name, pl.len()),
        listing_country=pl.Series([homes[name] for name in table["exchange"]], dtype=pl.String),
    )
    index.enforce_strictness()
    return table.with_columns(**_LAYOUT).select(list(_LAYOUT))


def sdc_outcome(index: Runner[Any], day: date | None, at_open: bool) -> Outcome:
    return Outcome(sdc_table(index, day, at_open))


def as_sdc(tables: Sequence[pl.DataFrame]) -> bytes:
    """Loaders split on tabs and line ends, so inside a text these become spaces."""
    table = pl.concat(tables)
    table = table.with_columns(pl.col(pl.String).str.replace_all(r"[\t\r\n]+", " "))
    text = guarded(table).write_csv(separator="\t", date_format="%Y%m%d", float_scientific=False)
    return f"{text}LINE COUNT:\t{len(table)}\n".encode()


def _home(index: Runner[Any], exchange: str) -> str | None:
    try:
        return str(index.market.geography.listing_countries(np.array([exchange]))[0])
    except DataError:  # an unknown exchange is an error only where a rule needs it
        return None

"""A stored history's holdings on any of its days, at the close or the next open."""

from dataclasses import replace
from datetime import date
from typing import Any

import polars as pl

from spcli.arrays import ratio
from spcli.engine.chronicle import Chronicler
from spcli.engine.history import History


def holdings_table(
    index: Chronicler[Any], history: History, day: date, at_open: bool
) -> pl.DataFrame:
    book = index.closing_book(history, day)
    if at_open:
        opening = index.next_open(history, book)
        book = replace(opening.book, day=opening.day)
    columns = ("security_id", "name", "country", "sector", "currency")
    table = index.market.securities.described(book.holdings.codes, book.day, *columns)
    return table.select(
        pl.repeat(index.id, pl.len()).alias("index"),
        pl.repeat(book.day, pl.len()).alias("date"),
        pl.all(),
        price=book.closes,
        fx_rate=book.rates,
        index_shares=book.holdings.shares,
        market_value=book.values,
        weight=ratio(book.values, book.value),
    )

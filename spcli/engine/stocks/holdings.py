"""A stored history's holdings on any of its days, at the close or the next open."""

from dataclasses import replace
from datetime import date
from math import isclose
from typing import Any

import numpy as np
import polars as pl

from spcli.arrays import Floats, ratio
from spcli.days import as_days
from spcli.engine.stocks.chronicle import Chronicler
from spcli.engine.stocks.history import History
from spcli.levels.book import Book
from spcli.levels.opening import Opening
from spcli.market.actions import Dividends
from spcli.market.market import Market


def holdings_table(
    index: Chronicler[Any], history: History, day: date, at_open: bool
) -> pl.DataFrame:
    if doubt := disagreement(index, history, day):
        index.notices.warn(doubt)
    index.enforce_strictness()
    book = index.closing_book(history, day)
    return _described(index, _opened(index.next_open(history, book)) if at_open else book)


def constituent_table(
    index: Chronicler[Any], history: History, day: date, at_open: bool
) -> pl.DataFrame:
    """The holdings, with their identifiers, share counts, dividends and the day's returns."""
    market, book, opening = index.market, index.closing_book(history, day), None
    if at_open:
        opening = index.next_open(history, book)
        book = _opened(opening)
    elif day > history.start:
        before = index.closing_book(history, index.calendar.calculation.back(day, 1))
        opening = index.next_open(history, before)
    codes = book.holdings.codes
    counts = market.share_counts(codes, day)  # a later count is not known yet, but a split is
    splits = market.actions.split_factor(codes, day, book.day)
    gross = net = opened = np.full(len(codes), np.nan)
    if opening:
        gross, net = _dividends(index, opening, day)
        # A close that came late must not hold up the next day's file.
        if not at_open and (doubt := disagreement(index, history, opening.book.day)):
            index.notices.warn(f"{doubt} Until then the daily returns of {day} are left empty.")
        elif not at_open:
            opened = opening.book.closes * opening.book.rates
    numbers = {
        "shares": counts.shares * splits,
        "iwf": np.where(np.isnan(counts.shares), np.nan, counts.iwf),
        "price_return": ratio(book.closes * book.rates, opened) - 1,
        "total_return": ratio((book.closes + gross) * book.rates, opened) - 1,
        "dividend": gross,
        "net_dividend": net,
    }
    names = ("exchange", "isin", "sedol", "cusip", "ric", "ticker")
    described = market.securities.described(codes, book.day, *names)
    return _described(index, book).with_columns(*described, **numbers).fill_nan(None)


def disagreement(index: Chronicler[Any], history: History, day: date) -> str | None:
    """A past day is priced from the data, which may have been corrected since its level was."""
    stored = history.ledger.valuations.filter(date=day)["market_value"].item()
    if isclose(index.closing_book(history, day).value, stored, rel_tol=1e-9):
        return None
    return (
        f"The data no longer gives the stored level of {day}. Check --data, or recalculate with "
        f"'spidx level --restate-from {day}'."
    )


def dividends_due(market: Market, opening: Opening) -> tuple[Dividends, Floats]:
    """Those of the opening's day, for each share held then, and the part that NTR keeps of each."""
    book = opening.book
    paid = market.actions.dividends.between(book.day, opening.day, book.holdings.codes)
    amounts = paid.amounts.copy()
    for action, factor in opening.share_factors:  # a split may follow while the index is closed
        earlier = paid.ex_dates < np.datetime64(action.ex_date)
        amounts[(paid.codes == action.code) & earlier] /= factor
    countries = market.securities.attribute("country", paid.codes, paid.ex_dates)
    kept = 1 - np.nan_to_num(market.geography.withholding(countries, paid.ex_dates))
    return paid._replace(amounts=amounts), kept


def _opened(opening: Opening) -> Book:
    return replace(opening.book, day=opening.day)


def _described(index: Chronicler[Any], book: Book) -> pl.DataFrame:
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


def _dividends(index: Chronicler[Any], opening: Opening, known_on: date) -> tuple[Floats, Floats]:
    """Gross and net, for each share held on the opening's day, in the currency of its quote."""
    market, codes = index.market, opening.book.holdings.codes
    paid, kept = dividends_due(market, opening)
    amounts, own = paid.amounts, market.securities.attribute("currency", paid.codes, known_on)
    for i in np.flatnonzero(paid.currencies != ""):
        payer = f"the dividend of {market.securities.id(paid.codes[i])}"
        amounts[i] *= market.rates.required(
            str(paid.currencies[i]), str(own[i]), as_days(known_on), payer, index.setting.fixing
        )[0]
    columns = codes.searchsorted(paid.codes)
    gross, net = (np.bincount(columns, each, len(codes)) for each in (amounts, amounts * kept))
    return gross.astype(np.float64), net.astype(np.float64)

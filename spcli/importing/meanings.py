"""What a heading means, whoever wrote it."""

import re
from collections.abc import Mapping, Sequence

from spcli.errors import UsageError, did_you_mean
from spcli.market.reading.dates import is_date
from spcli.market.reading.sheet import Likeness, plain
from spcli.market.schema import TABLES

# Where a file has several headings of one meaning, the earliest here is taken.
_HEADINGS = {
    "date": "trade date, trading date, trad dt, price date, effective date, observation date, "
    "as of date, as of, datetime, timestamp, time period, day, time, "
    "date1, data, datum, fecha, tarih, tanggal, 日期, 日付, 날짜",
    "ex_date": "ex dividend date, ex div date, ex eff date",
    "security_id": "ticker, symbol, ticker symbol, tckr symb, issuer ticker, stock code, code, "
    "id, instrument, symbole, kod, 代码, 股票代码",
    "close": "close price, closing price, close last, cls pric, px last, closing, zamkniecie, "
    "schlusskurs, schluss, cloture, cierre, fechamento, chiusura, kapanis, 收盘, 收盘价, "
    "收盤價, 終値, 종가, price, last price, last, ultimo, dernier, zuletzt, kurs",
    "total_return": "adj close, adjusted close, close adj, adj close price, adjusted price",
    "volume": "vol, total traded quantity, ttl trd qnty, tot trd qty, ttl tradg vol, px volume, "
    "shares traded, wolumen, volumen, hacim, 成交量, 出来高, 거래량",
    "value_traded": "turnover, traded value, tot trd val, ttl trf val, turnover lacs, "
    "turnover lakhs, turnover cr, 成交额",
    "dividend": "dividends, dividend amount, div cash, cash dividend, ex dividend",
    "split": "stock splits, splits, split coefficient, split factor, split ratio",
    "board": "series, scty srs",
    "name": "security name, company name, company, issuer name, holding name, security",
    "sector": "gics sector, sector name",
    "country": "location, domicile, country of domicile, country code",
    "exchange": "mic, exchange name, listing exchange, primary exchange",
    "currency": "ccy, currency code",
    "market_currency": "local currency, trading currency",
    "asset_class": "asset type",
    "weight": "weighting, weight pct, index weight, market value, percent of fund",
    "value": "level, index level, index value, obs value",
    "unused": "high, low, open price, high price, low price, prev close, change",
}
_RANKED = {
    plain(heading): (meaning, rank)
    for meaning, headings in _HEADINGS.items()
    for rank, heading in enumerate([meaning, *headings.split(", ")])
}
_OURS = {plain(column.name): column.name for table in TABLES.values() for column in table.columns}
_SCALES = {"turnoverlacs": 1e5, "turnoverlakhs": 1e5, "turnovercr": 1e7}
_CURRENCY = re.compile(r"\s*\(([A-Z]{3}|GBp|ZAc)\)")
MEANINGS = sorted({*_OURS.values(), *_HEADINGS})


def meaning_of(heading: str, mapping: Mapping[str, str]) -> tuple[str, int] | None:
    """The meaning, and a rank that is lower the surer it is."""
    for given, meaning in mapping.items():
        if plain(given) == plain(heading) and meaning in MEANINGS:
            return meaning, -1
    key = plain(_CURRENCY.sub("", heading))
    return _RANKED.get(key) or ((_OURS[key], 0) if key in _OURS else None)


def positions(header: Sequence[str], mapping: Mapping[str, str]) -> dict[str, int]:
    """The best column for each meaning."""
    found = [(meant, at) for at, name in enumerate(header) if (meant := meaning_of(name, mapping))]
    best = {meaning: at for (meaning, _), at in sorted(found, reverse=True) if meaning != "unused"}
    return {"date": best["ex_date"]} | best if "ex_date" in best else best


def scale_of(heading: str) -> float:
    return _SCALES.get(plain(heading), 1.0)


def currency_in(heading: str) -> str | None:
    found = _CURRENCY.search(heading)
    return found[1] if found else None


def header_likeness(mapping: Mapping[str, str]) -> Likeness:
    """A header has known headings, and neither dates nor decimals."""

    def likeness(cells: Sequence[str]) -> float:
        cells = cells[:60]
        meanings = {meant[0] for cell in cells if (meant := meaning_of(cell, mapping))}
        values = any(
            re.fullmatch(r"-?[\d,]+\.\d+", cell) or (not cell.isdigit() and is_date(cell))
            for cell in cells[:4]
        )
        return 0 if values or len(cells) < 2 else (1 + len(meanings)) / 100

    return likeness


def check_mapping(mapping: Mapping[str, str]) -> None:
    for heading, meaning in mapping.items():
        if meaning not in MEANINGS and not re.fullmatch("[A-Z0-9]{4}", meaning):
            raise UsageError(
                f"--map {heading}={meaning}: '{meaning}' is neither a column nor an exchange's "
                f"MIC.{did_you_mean(meaning, MEANINGS)}"
            )


def check_headings(mapping: Mapping[str, str], headings: set[str]) -> None:
    """With a mistyped heading, another column would be taken in its place."""
    for heading, meaning in mapping.items():
        if meaning in MEANINGS and plain(heading) not in map(plain, headings):
            hint = did_you_mean(heading, headings)
            raise UsageError(f"--map {heading}={meaning}: no file has that heading.{hint}")

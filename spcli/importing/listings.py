"""Rows of `securities`: from a fund's holdings, or for the ids of a price file."""

import csv
import re
import unicodedata
from collections.abc import Callable
from datetime import date
from functools import cache
from pathlib import Path
from typing import Any

import polars as pl

from spcli.importing.download import Download
from spcli.importing.request import Batch, Snapshot
from spcli.market.geography import shipped
from spcli.market.reading.dates import possible_dates
from spcli.market.reading.sheet import plain
from spcli.market.reading.words import is_missing, standard
from spcli.market.schema import TABLES, Column
from spcli.notices import some_of

Row = dict[str, Any]

EQUITY = "(?i)equit|stock|share|adr|gdr|reit"  # in the name of an asset class
_DESCRIPTIONS = ("name", "country", "sector", "isin", "sedol", "cusip")
_SECURITIES = {column.name: column for column in TABLES["securities"].columns}


def holdings(file: Download) -> Batch:
    """A list of securities. The fund's positions and prices say nothing about the market's."""
    request, found = file.request, dict(file.columns)
    if "market_currency" in found:
        found["currency"] = found["market_currency"]
    columns = {
        found[name]: Column(name, _SECURITIES[name].kind if name in _SECURITIES else "text", True)
        for name in (*_DESCRIPTIONS, "currency", "asset_class")
        if name in found
    }
    columns[found["security_id"]] = Column("ticker")
    if "exchange" in found:
        columns[found["exchange"]] = Column("exchange", optional=True)
    if "date" in found:
        columns[found["date"]] = Column("date", "date", optional=True)
    frame = file.read(columns)
    file.understood("a list of holdings", {at: column.name for at, column in columns.items()})
    rows = _shares_among(file, frame.to_dicts())
    for row in rows:
        row["exchange"] = _mic(file, row.get("exchange")) or request.exchange
    if unknown := sorted({r["exchange"] for r in rows if not _is_mic(r["exchange"] or "NONE")}):
        raise file.refusal(
            f"no MIC is known for the exchange {some_of(unknown)}. Give each, as in "
            f'--map "{unknown[0]}=XXXX".'
        )
    if not file.is_named("market_currency") and len({r.get("currency") for r in rows}) == 1:
        _doubt_currency(file, rows)
    _name(file, rows)
    listed = [row for row in rows if row["exchange"]]
    if len(listed) < len(rows) and not request.universe:
        raise file.refusal(
            "it looks like a list of securities, but does not say where each is listed. Give "
            '--exchange. If it holds prices, give --map "Heading=date", or --as prices and --date.'
        )
    tables = {"securities": _securities(file, listed)} if listed else {}
    return Batch(tables, snapshot(file, [row["security_id"] for row in rows], frame))


def snapshot(file: Download, ids: list[str], frame: pl.DataFrame) -> Snapshot | None:
    if not file.request.universe:
        file.say("no universe is made of it; --universe NAME does that")
        return None
    day = file.request.day or stated_day(file, frame)
    return Snapshot(file.request.universe, day, frozenset(ids), str(file.path))


def of_prices(file: Download, prices: pl.DataFrame) -> dict[str, pl.DataFrame]:
    """With --exchange or --universe, a price file lists its securities too."""
    request, tables = file.request, {}
    firsts = prices.group_by("security_id").agg(added=pl.col("date").min()).sort("security_id")
    if request.universe:
        tables["membership"] = firsts.with_columns(universe=pl.lit(request.universe))
    if request.universe or request.exchange:
        by_suffix = {row["suffix"]: mic for mic, row in _markets().items() if row["suffix"]}
        quoted = _quote_currencies(file, prices)
        rows = [
            {"security_id": name, "exchange": mic, "currency": quoted.get(name)}
            for name in firsts["security_id"].drop_nulls()
            if (mic := request.exchange or by_suffix.get(name[name.rfind(".") :]))
        ]
        if rows:
            tables["securities"] = _securities(file, rows)
    return tables


def _quote_currencies(file: Download, prices: pl.DataFrame) -> dict[str, str]:
    if "currency" not in prices:
        return {}
    pairs = prices.select("security_id", "currency").drop_nulls().unique().sort("security_id")
    if len(mixed := pairs.filter(pl.col("security_id").is_duplicated())):
        raise file.refusal(
            f"{mixed['security_id'][0]} is quoted in several currencies. Import it without "
            "--exchange and --universe, and give it a row of securities for each."
        )
    return dict(pairs.iter_rows())


def _shares_among(file: Download, rows: list[Row]) -> list[Row]:
    tests: dict[str, Callable[[Row], object]] = {
        "are not equities": lambda row: (
            not re.search(EQUITY, plain(row.get("asset_class") or "equity"))
        ),
        "are unlisted": lambda row: plain(row.get("exchange") or "").startswith("nomarket"),
        "have no ticker": lambda row: not (row["ticker"] or "").strip("-"),
    }
    for why, test in tests.items():
        if names := [row.get("name") or row["ticker"] or "?" for row in rows if test(row)]:
            file.say(f"{len(names):,} rows {why}, and are left out: {some_of(names, 3)}")
            rows = [row for row in rows if not test(row)]
    if not rows:
        raise file.refusal("it lists no equities")
    return rows


def _doubt_currency(file: Download, rows: list[Row]) -> None:
    """One currency for the exchanges of several is the fund's, and not that of the quotes."""
    if len({_markets().get(row["exchange"], {}).get("currency") for row in rows}) > 1:
        for row in rows:
            row["currency"] = None
        file.say("each security takes the currency of its exchange")


def _name(file: Download, rows: list[Row]) -> None:
    """Tickers recur between exchanges, so ids take a suffix, and the zeros that Excel drops."""
    for row in rows:
        market, ticker = _markets().get(row["exchange"], {}), row["ticker"]
        if file.is_named("security_id"):
            row["security_id"] = row.pop("ticker")
            continue
        row["ticker"] = ticker = unicodedata.normalize("NFKC", ticker)  # full-width letters
        if ticker.isdigit():
            row["ticker"] = ticker = ticker.zfill(int(market.get("digits") or 0))
        suffix = market.get("suffix", "") if file.request.suffix is None else file.request.suffix
        row["security_id"] = ticker.removesuffix(suffix).rstrip("*.") + suffix
    if changed := [
        r["security_id"] for r in rows if r.get("ticker") not in (None, r["security_id"])
    ]:
        file.say(
            f"ids are tickers with a suffix for the exchange, as in {changed[0]}; see --suffix"
        )


def _securities(file: Download, rows: list[Row]) -> pl.DataFrame:
    request, homes = file.request, {r["exchange"]: r["country"] for r in shipped("exchanges")}
    for row in rows:
        market = _markets().get(row["exchange"], {})
        if not (country := row.get("country") or request.country):
            file.say("no domicile is given, so the exchange's country stands in; see --country")
        row["country"] = standard(country or homes.get(row["exchange"], ""), _SECURITIES["country"])
        row["currency"] = request.currency or row.get("currency") or market.get("currency")
        for name in ("country", "currency"):
            if not row[name]:
                raise file.refusal(
                    f"the {name} of {row['security_id']} is not known. Give --{name}."
                )
        if market.get("minor_unit") and row["currency"] == market["currency"] != request.currency:
            file.warn(
                f"securities on {row['exchange']} are stored as quoted in {row['currency']}. If "
                f"your closes are in {market['minor_unit']}, set their currency to that."
            )
    names = [name for name in _SECURITIES if name in rows[0]]
    return pl.DataFrame(rows, schema=dict.fromkeys(names, pl.String))


def stated_day(file: Download, frame: pl.DataFrame) -> date | None:
    days = set(frame["date"].drop_nulls()) if "date" in frame else set()
    for row in file.sheet.titles if not days else ():
        if stated := re.search(r"\bas (?:of|at)\b[:\s]*(.+)", " ".join(row), re.I):
            readings = possible_dates(stated[1])
            order = file.request.options.date_order
            days |= {readings[order]} if order in readings else set(readings.values())
    if len(days) > 1:
        raise file.refusal(f"it may be as of {some_of(sorted(days))}. Give --date.")
    return days.pop() if days else None


def _mic(file: Download, name: str | None) -> str | None:
    if not name or is_missing(name):
        return None
    given = {plain(theirs): ours for theirs, ours in file.request.mapping.items()}
    return given.get(plain(name)) or _mics().get(plain(name), name)


def _is_mic(name: str) -> bool:
    return bool(re.fullmatch("[A-Z0-9]{4}", name))


@cache
def _markets() -> dict[str, Row]:
    with Path(__file__).with_name("markets.csv").open(encoding="utf-8") as file:
        return {row["exchange"]: row for row in csv.DictReader(file)}


@cache
def _mics() -> dict[str, str]:
    markets = _markets().items()
    return {plain(name): mic for mic, row in markets for name in (mic, *row["names"].split("|"))}

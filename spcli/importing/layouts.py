"""Which kind of file a download is, told from what its columns mean."""

import re

import polars as pl

from spcli.importing import histories, listings, meanings, rates
from spcli.importing.download import Download, is_ticker
from spcli.importing.request import Batch
from spcli.market.reading.sheet import plain
from spcli.market.reading.words import is_missing
from spcli.market.schema import TABLES, Column, Table
from spcli.notices import some_of

_INDEX_NAME = re.compile(r"\bindex\b|S&P|Dow Jones|MSCI|FTSE", re.I)
_OF_A_HISTORY = {"close", "total_return", "dividend", "split"}


def understand(file: Download) -> Batch:
    found = file.columns
    if file.owners and "date" in found and _OF_A_HISTORY & set(found):
        return histories.grouped_history(file)
    if "date" in found and _has_ticker_headings(file):
        return _wide(file)
    if table := _own_table(file):
        return _as_it_is(file, table)
    if file.request.table == "prices" and "close" in found and file.request.day:
        return histories.long_history(file)
    if "security_id" in found and ("date" not in found or "weight" in found):
        return listings.holdings(file)
    if "date" not in found:
        raise file.refusal(
            f"no column of dates or of ids is found among {file.headings}. "
            'Name one, as in --map "Heading=date" or --map "Heading=security_id".'
        )
    if _OF_A_HISTORY & set(found):
        return histories.long_history(file)
    if "value" in found:
        return _long_series(file)
    return _wide(file)


def _has_ticker_headings(file: Download) -> bool:
    """Then a heading such as LOW or NAME is a ticker too."""
    names = [name for at, name in enumerate(file.header) if name and at != file.columns["date"]]
    known = sum(meanings.meaning_of(name, file.request.mapping) is not None for name in names)
    mapped = any(plain(name) in map(plain, file.request.mapping) for name in names)
    # A file in capitals may have few headings that we know, but no ticker reads like a close.
    long = mapped or (bool({"close", "total_return"} & set(file.columns)) and len(names) < 60)
    return not long and all(map(is_ticker, names)) and known < len(names) / 2


def _own_table(file: Download) -> Table | None:
    """A table of ours whose columns are all there, by name: a fund's `shares` are not ours."""
    found, given = file.columns, file.request.table
    if given in (None, "prices") and {"close", "total_return", "weight"} & set(found):
        return None
    fitting = []
    for table in [TABLES[given]] if given else TABLES.values():
        needed = {column.name for column in table.columns if not column.optional}
        loose = {"date", "ex_date", "security_id"} if table.name != "securities" else set()
        named = all(given or name in loose or file.is_named(name) for name in needed)
        per_security = "security_id" in table.schema or "security_id" not in found or given
        if named and per_security and all(_meaning(file, name) in found for name in needed):
            fitting.append(table)
    if given and given not in ("prices", "series", "fx", "securities", "actions") and not fitting:
        needed = {c.name for c in TABLES[given].columns if not c.optional}
        lacking = sorted(name for name in needed if _meaning(file, name) not in found)
        raise file.refusal(f"'{given}' needs {some_of(lacking, 9)}. Name them with --map.")
    return max(fitting, key=lambda table: len(found.keys() & table.schema.keys()), default=None)


def _meaning(file: Download, name: str) -> str:
    return "date" if name == "ex_date" and name not in file.columns else name


def _as_it_is(file: Download, table: Table) -> Batch:
    present = (c for c in table.columns if _meaning(file, c.name) in file.columns)
    columns = {file.columns[_meaning(file, column.name)]: column for column in present}
    if "ticker" in table.schema and file.is_named("security_id"):
        ticker = (at for at, name in enumerate(file.header) if plain(name) == "ticker")
        columns = dict.fromkeys(ticker, Column("ticker", optional=True)) | columns
    rows = file.read(columns)
    file.understood(f"our own table '{table.name}'", {at: c.name for at, c in columns.items()})
    if table.name == "securities" and file.request.universe:
        ids = rows["security_id"].drop_nulls().to_list()
        return Batch({table.name: rows}, listings.snapshot(file, ids, rows))
    return Batch({table.name: rows})


def _long_series(file: Download) -> Batch:
    found = file.columns
    columns = {
        found["date"]: Column("date", "date"),
        found["value"]: Column("value", "number", blank=True),
    }
    if owner := next((name for name in ("board", "security_id", "name") if name in found), None):
        columns[found[owner]] = Column("name")
    rows = file.read(columns)
    file.understood("a series", {at: column.name for at, column in columns.items()})
    return _stored(
        file, rows if owner else rows.with_columns(name=pl.lit(file.subject())), "series"
    )


def _wide(file: Download) -> Batch:
    """A column of dates, and one for each security, currency or series."""
    dated = file.columns["date"]
    names = {at: name for at, name in enumerate(file.header) if name and at != dated}
    if remarks := [at for at, name in names.items() if _holds_words(file, at, name)]:
        file.say(f"not used, since they hold no numbers: {some_of(names[at] for at in remarks)}")
        names = {at: name for at, name in names.items() if at not in remarks}
    table = file.request.table or _table_of(file, list(names.values()))
    if table not in ("prices", "series", "fx") or not names:
        raise file.refusal(
            f"no column of closes is found among {file.headings}. Name it, as in "
            '--map "Heading=close". If each column is a security, a series or a currency, '
            "give --as prices, --as series or --as fx."
        )
    columns = {at: Column(str(at), "number", optional=True) for at in names}
    cells = file.read({dated: Column("date", "date"), **columns})
    what = {"prices": "closes", "series": "levels or rates", "fx": "exchange rates"}[table]
    file.say(f"a column of {what} for each of {some_of(names.values())}")
    rows = cells.unpivot(index="date", variable_name="name").drop_nulls("value")
    rows = rows.with_columns(pl.col("name").replace({str(at): n for at, n in names.items()}))
    return _stored(file, rows, table)


def _holds_words(file: Download, position: int, heading: str) -> bool:
    """Words under a ticker, or among numbers, are faults and are refused as such."""
    if is_ticker(heading):
        return False
    cells = file.sheet.texts(position).drop_nulls().unique()
    return not cells.str.contains(r"\d").any() and not all(map(is_missing, cells))


def _stored(file: Download, rows: pl.DataFrame, usual: str) -> Batch:
    table = file.request.table or rates.table_of(rows["name"].unique()) or usual
    if table == "fx":
        return rates.fx_batch(file, rows)
    if table == "series":
        return rates.series_batch(file, rows)
    return histories.history_batch(file, rows.rename({"name": "security_id", "value": "close"}))


def _table_of(file: Download, names: list[str]) -> str | None:
    if file.request.base or rates.are_currencies(names):
        return "fx"
    if table := rates.table_of(names):
        return table
    from_fred = plain(file.header[file.columns["date"]]) == "observationdate"
    if from_fred or all(map(_INDEX_NAME.search, names)):
        return "series"
    return "prices" if len(names) > 1 and all(map(is_ticker, names)) else None

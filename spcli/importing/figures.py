"""Someone else's levels or holdings, read to be compared with ours and not to be stored."""

import re
from pathlib import Path

import polars as pl

from spcli.importing import listings, meanings
from spcli.importing.download import Download
from spcli.importing.request import Request
from spcli.market.reading import ReadOptions, read_file
from spcli.market.reading.sheet import plain
from spcli.market.schema import Column, Table
from spcli.notices import Notices, some_of

_LABELS = ("currency", "return_type", "variant")
_IDENTIFIERS = ("security_id", "ticker", "isin", "sedol", "cusip", "ric", "stock_key")
_RETURN_TYPES = {
    "NTR": r"\bNTR\b|\bNR\b|(?i:\bnet[ _](total[ _])?(return|TR)\b)",
    "TR": r"\bG?TR\b|(?i:\b(total|gross)[ _]return\b|\badj)",
    "PR": r"\bPR\b|(?i:\bprice[ _]return\b)",
}
_HOLDINGS = {
    **dict.fromkeys((*_IDENTIFIERS, "name", "currency", "country", "at"), pl.String()),
    "date": pl.Date(),
    "weight": pl.Float64(),
}
_BARE_LIST = Table("holdings", ("security_id",), (Column("security_id"),))


def read_figures(
    path: Path, options: ReadOptions, notices: Notices, index_id: str, column: str | None = None
) -> pl.DataFrame:
    """Levels, as `date`, `level` and the labels that the file gives. Or holdings, with a `weight`.

    `column` is the heading of the levels or the weights. Of several indices, `index_id` is taken.
    """
    file = Download(path, Request(options=options), notices)
    if len(file.header) == 1:
        return _completed(read_file(path, _BARE_LIST, options, notices=notices))
    at = _position(file, column) if column else None
    if _lists_securities(file):
        return _holdings(file, file.columns.get("weight") if at is None else at, index_id)
    if "date" not in file.columns:
        raise file.refusal(
            f"no column of dates or of securities is found among {file.headings}. "
            "Levels need 'date' and 'level', and holdings 'security_id' and 'weight'."
        )
    return _levels(file, _level_columns(file) if at is None else [at], index_id)


def _lists_securities(file: Download) -> bool:
    """A history of levels may have a column of symbols too, but with one symbol in it."""
    found = file.columns
    named = [file.sheet.texts(found[name]) for name in _IDENTIFIERS if name in found]
    if "weight" in found or "date" not in found:
        return bool(named)
    return any(ids.drop_nulls().n_unique() > 1 for ids in named)


def _levels(file: Download, positions: list[int], index_id: str) -> pl.DataFrame:
    columns = {file.columns["date"]: Column("date", "date")}
    columns |= _named(
        file, Column("currency", "currency"), Column("return_type"), Column("variant")
    )
    numbers = {at: Column(str(at), "number", blank=True) for at in positions}
    cells = _of_one_index(file, columns | numbers, index_id, "index", "series_id")
    parts = []
    for at in positions:
        heading = file.header[at]
        stated = {"currency": meanings.currency_in(heading), "return_type": _return_type(heading)}
        labels = {n: pl.lit(stated.get(n), pl.String) for n in _LABELS if n not in cells.columns}
        parts.append(cells.with_columns(**labels).select("date", *_LABELS, level=str(at)))
    rows = pl.concat(parts).with_columns(pl.col("return_type").str.to_uppercase())
    if blank := rows["level"].null_count():
        file.say(f"{blank:,} days have no level")
    if (rows := rows.drop_nulls("level")).is_empty():
        raise file.refusal("it has no levels")
    if rows["date"].null_count():
        raise file.refusal(f"{rows['date'].null_count():,} levels have no date")
    for day, level in (
        rows.filter(~pl.col("level").is_between(0, 1e300)).select("date", "level").rows()
    ):
        raise file.refusal(f"the level of {day} is {level:g}. Are these returns, and not levels?")
    rows = rows.unique(maintain_order=True).sort("date", *_LABELS)
    if len(twice := rows.filter(pl.struct("date", *_LABELS).is_duplicated())["date"].unique()):
        raise file.refusal(f"it has two different levels for {some_of(twice.sort())}. Keep one.")
    return rows


def _level_columns(file: Download) -> list[int]:
    for meaning in ("value", "total_return", "close"):
        if meaning in file.columns and not (meaning == "total_return" and _typed(file)):
            return [file.columns[meaning]]
    rest = [at for at, name in enumerate(file.header) if name and at != file.columns["date"]]
    if found := rest if len(rest) == 1 else _typed(file):
        return found
    raise file.refusal(f"which of {file.headings} holds the levels? Name it with --column.")


def _typed(file: Download) -> list[int]:
    """The columns that say their return type, if there are several and each says another."""
    stated = {
        at: (kind, meanings.currency_in(name))
        for at, name in enumerate(file.header)
        if (kind := _return_type(name))
    }
    return list(stated) if len(set(stated.values())) == len(stated) > 1 else []


def _return_type(heading: str) -> str | None:
    return next((kind for kind, words in _RETURN_TYPES.items() if re.search(words, heading)), None)


def _holdings(file: Download, weights: int | None, index_id: str) -> pl.DataFrame:
    if file.owners:  # a row with nothing but ids passes for a second header
        raise file.refusal(
            f"the row of {some_of(filter(None, file.owners))} is empty. Complete it."
        )
    found = file.columns
    wanted = {
        "name": Column("name", optional=True),
        "country": Column("country", "country", optional=True),
        "asset_class": Column("asset_class", optional=True),
        "date": Column("date", "date", optional=True),
    }
    columns = {found[name]: column for name, column in wanted.items() if name in found}
    if (at := found.get("market_currency", found.get("currency"))) is not None:
        columns[at] = Column("currency", "currency", optional=True)
    if "security_id" in found:
        name = "security_id" if file.is_named("security_id") else "ticker"
        columns[found["security_id"]] = Column(name, optional=True)
    columns |= _named(file, *(Column(n, optional=True) for n in (*_IDENTIFIERS[2:], "change")))
    columns |= _named(file, Column("selected", "flag", optional=True))
    if weights is not None:
        columns[weights] = Column("weight", "number", blank=True, range="a fraction")
    else:
        file.say("no column of weights is found, so only names are compared; see --column")
    rows = _completed(_of_one_index(file, columns, index_id, "index", "index_code"))
    if "market_currency" not in found and rows["currency"].n_unique() == 1:
        rows = rows.with_columns(currency=pl.lit(None, pl.String))  # it may be the fund's
    rows = _stocks_among(file, rows)
    if "change" in rows.columns and rows["change"].is_in(["add", "keep"]).all():
        rows = rows.with_columns(at=pl.lit("proforma"))
    elif _is_for_the_open(file):
        rows = rows.with_columns(at=pl.lit("open"))
    if rows["date"].null_count() == len(rows):
        rows = rows.with_columns(date=pl.lit(listings.stated_day(file, rows), pl.Date))
    if weights is not None:
        days = rows.sort("weight").partition_by("date")
        rows = pl.concat(_as_fractions(file, day, file.header[weights]) for day in days)
    return rows.select(*_HOLDINGS)


def _is_for_the_open(file: Download) -> bool:
    """An .SDC file says so by its name or, renamed, by having no returns."""
    if kind := re.search(r"_(ADJ|CLS)\b", file.path.name, re.I):
        return kind[1].upper() == "ADJ"
    for at in _named(file, Column("daily_price_return")):
        if not any(cells[at] for cells in file.sheet.cells(file.sheet.rows)):
            file.say("it has no returns, so it is taken for the open of its day; see --at")
            return True
    return False


def _stocks_among(file: Download, rows: pl.DataFrame) -> pl.DataFrame:
    if "selected" in rows.columns:
        rows = rows.filter(pl.col("selected").fill_null(True))
    if "change" in rows.columns:
        rows = rows.filter(pl.col("change").ne_missing("drop"))
    tests = {"have no id": pl.all_horizontal(pl.col(_IDENTIFIERS).is_null())}
    if "asset_class" in rows.columns:
        kinds = pl.col("asset_class").str.normalize("NFKD").str.replace_all(r"\p{M}", "")
        is_stock = kinds.str.contains(listings.EQUITY)
        tests = {"are not equities": ~is_stock.fill_null(True)} | tests
    for why, test in tests.items():
        if len(out := rows.filter(test)):
            names = out.select(pl.coalesce("name", *_IDENTIFIERS, pl.lit("?")))["name"].sort()
            file.say(f"{len(out):,} rows {why}, and are left out: {some_of(names, 3)}")
            rows = rows.filter(~test)
    if rows.is_empty():
        raise file.refusal("it lists no equities")
    return rows


def _as_fractions(file: Download, rows: pl.DataFrame, heading: str) -> pl.DataFrame:
    """A fund's cash and rounding keep its stocks a little off 100%. A part of a list is far off."""
    if len(blank := rows.filter(pl.col("weight").is_null() | pl.col("weight").is_infinite())):
        names = blank.select(pl.coalesce(_IDENTIFIERS)).to_series().sort()
        raise file.refusal(f"'{heading}' is empty for {some_of(names)}. Give each a weight.")
    total = float(rows["weight"].sum())
    if "value" in plain(heading) and total > 0:
        return rows.with_columns(pl.col("weight") / total)
    whole = 100 if total > 1.5 else 1
    if not 0.9 <= total / whole <= 1.1:
        file.warn(f"the weights sum to {total / whole:.2%}, and are compared as they are")
    elif abs(total / whole - 1) > 1e-6:
        file.say(f"the stocks' weights sum to {total / whole:.2%}, and are scaled to 100%")
        return rows.with_columns(pl.col("weight") / total)
    return rows.with_columns(pl.col("weight") / whole)


def _of_one_index(
    file: Download, columns: dict[int, Column], index_id: str, *headings: str
) -> pl.DataFrame:
    """The columns, in the rows of our index if a column of these names tells several apart."""
    for at in list(_named(file, *map(Column, headings)))[:1]:
        rows = file.read(columns | {at: Column("owner", optional=True)})
        if len(names := rows["owner"].drop_nulls().unique().sort()) < 2:
            return rows
        if index_id not in names:
            raise file.refusal(f"it holds {some_of(names)}, but not {index_id}. Keep one of them.")
        return rows.filter(owner=index_id)
    return file.read(columns)


def _named(file: Download, *columns: Column) -> dict[int, Column]:
    """Those that the file has under our own names."""
    headings = [plain(name) for name in file.header]
    return {headings.index(plain(c.name)): c for c in columns if plain(c.name) in headings}


def _position(file: Download, heading: str) -> int:
    if heading in file.header:
        return file.header.index(heading)
    for at in _named(file, Column(heading)):
        return at
    raise file.refusal(f"--column: it has no '{heading}', but {file.headings}")


def _completed(rows: pl.DataFrame) -> pl.DataFrame:
    lacking = {n: pl.lit(None, dtype) for n, dtype in _HOLDINGS.items() if n not in rows.columns}
    return rows.with_columns(**lacking)

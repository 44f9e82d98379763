"""The tables of a data folder: their columns, keys and allowed values."""

from typing import Literal, NamedTuple

import polars as pl

Kind = Literal["text", "date", "number", "flag", "country", "currency", "exchange", "sector"]
Range = Literal["positive", "not negative", "a fraction"]

SECTOR_CODES = {  # of GICS
    "Communication Services": "50",
    "Consumer Discretionary": "25",
    "Consumer Staples": "30",
    "Energy": "10",
    "Financials": "40",
    "Health Care": "35",
    "Industrials": "20",
    "Information Technology": "45",
    "Materials": "15",
    "Real Estate": "60",
    "Utilities": "55",
}
SECTORS = tuple(SECTOR_CODES)
SECURITY_TYPES = (
    *("common", "preferred", "preferred_fixed", "adr1", "adr2", "adr3", "gdr"),
    *("fund", "partnership", "convertible", "warrant"),
)
FLAGS = ("st", "no_realtime")
# In the order in which the actions of one day apply.
ACTION_TYPES = (
    *("split", "special_dividend", "rights", "spin_off"),
    *("dividend", "merger", "delisting"),
)
REGIONS = ("africa", "asia", "europe", "latin_america", "middle_east", "north_america", "oceania")


class Column(NamedTuple):
    name: str
    kind: Kind = "text"
    optional: bool = False  # the column may be absent, and its cells empty
    blank: bool = False  # the column must be there, but its cells may be empty
    choices: tuple[str, ...] = ()
    range: Range | None = None
    # Text whose kind depends on a word in another column: that column, the word and the kind.
    kinds_by: tuple[tuple[str, str, Kind], ...] = ()

    @property
    def dtype(self) -> pl.DataType:
        types = {"date": pl.Date(), "number": pl.Float64(), "flag": pl.Boolean()}
        return types.get(self.kind, pl.String())


class Table(NamedTuple):
    name: str
    key: tuple[str, ...]  # what identifies a row, in messages too
    columns: tuple[Column, ...]
    unique: bool = True  # two different rows with one key contradict each other

    @property
    def schema(self) -> dict[str, pl.DataType]:
        return {column.name: column.dtype for column in self.columns}


_DATE = Column("date", "date")
_SECURITY = Column("security_id")
_VALID_FROM = Column("valid_from", "date", optional=True)
_ANNOUNCED = Column("announced", "date", optional=True)
_OTHER_CURRENCY = Column("currency", "currency", optional=True)
FUNDAMENTALS_PER_SHARE = ("book_value_per_share", "earnings_per_share", "sales_per_share")
FUNDAMENTALS_TOTAL = ("book_value", "total_debt", "total_assets", "net_operating_assets")

_TABLES = (
    Table(
        "securities",
        ("security_id", "valid_from"),
        (
            _SECURITY,
            Column("name", optional=True),
            Column("country", "country"),
            Column("exchange", "exchange"),
            Column("currency", "currency"),
            Column("sector", "sector", optional=True),
            _VALID_FROM,
            Column("company_id", optional=True),
            Column("designated_listing", "flag", optional=True),
            Column("security_type", optional=True, choices=SECURITY_TYPES),
            *(
                Column(name, optional=True)
                for name in ("flags", "isin", "sedol", "cusip", "ric", "ticker")
            ),
        ),
    ),
    Table(
        "prices",
        ("security_id", "date"),
        (
            _DATE,
            _SECURITY,
            Column("close", "number", blank=True, range="positive"),
            Column("volume", "number", optional=True, range="not negative"),
            Column("value_traded", "number", optional=True, range="not negative"),
            Column("total_return", "number", optional=True, range="positive"),
        ),
    ),
    Table(
        "shares",
        ("security_id", "date"),
        (
            _DATE,
            _SECURITY,
            Column("shares", "number", blank=True, range="not negative"),
            Column("iwf", "number", optional=True, range="a fraction"),
            Column("foreign_room", "number", optional=True, range="a fraction"),
        ),
    ),
    Table(
        "membership",
        ("universe", "security_id", "added"),
        (
            Column("universe"),
            _SECURITY,
            Column("added", "date"),
            Column("removed", "date", optional=True),
            _ANNOUNCED,
        ),
    ),
    Table(
        "actions",
        ("security_id", "ex_date", "type"),
        (
            Column("ex_date", "date"),
            _SECURITY,
            Column("type", choices=ACTION_TYPES),
            Column("amount", "number", optional=True, range="not negative"),
            Column("ratio", "number", optional=True, range="positive"),
            Column("other_id", optional=True),
            _OTHER_CURRENCY,
            _ANNOUNCED,
        ),
        unique=False,
    ),
    Table(
        "fx",
        ("currency", "date", "fixing"),
        (
            _DATE,
            Column("currency", "currency"),
            Column("per_usd", "number", blank=True, range="positive"),
            Column("forward_1m", "number", optional=True, range="positive"),
            Column("fixing", optional=True, choices=("london", "sydney")),
        ),
    ),
    Table(
        "fundamentals",
        ("security_id", "date", "period_end"),
        (
            _DATE,
            _SECURITY,
            Column("period_end", "date"),
            *(
                Column(name, "number", blank=True)
                for name in (*FUNDAMENTALS_PER_SHARE, *FUNDAMENTALS_TOTAL)
            ),
            _OTHER_CURRENCY,
        ),
    ),
    Table(
        "series",
        ("series_id", "date"),
        (_DATE, Column("series_id"), Column("value", "number", blank=True), _OTHER_CURRENCY),
    ),
    Table(
        "holidays",
        ("exchange", "date"),
        (Column("exchange", "exchange"), _DATE, Column("open", "flag", optional=True)),
    ),
    Table(
        "withholding",
        ("country", "valid_from"),
        (Column("country", "country"), Column("rate", "number", range="a fraction"), _VALID_FROM),
    ),
    Table(
        "overrides",
        ("index", "date", "decision", "security_id"),
        (
            Column("index"),
            _DATE,
            Column("decision", choices=("include", "exclude", "remove", "move")),
            Column("security_id", optional=True),
            Column(
                "value",
                optional=True,
                kinds_by=(("decision", "move", "date"), ("decision", "remove", "number")),
            ),
            Column("note", blank=True),
        ),
    ),
    Table(
        "countries",
        ("country", "valid_from"),
        (
            Column("country", "country"),
            Column("name", optional=True),
            Column("region", choices=REGIONS),
            Column("status", optional=True, choices=("developed", "emerging", "frontier")),
            Column("week", optional=True, choices=("mon-fri", "sun-thu", "sat-wed")),
            _VALID_FROM,
        ),
    ),
    Table(
        "exchanges",
        ("exchange",),
        (
            Column("exchange", "exchange"),
            Column("country", "country"),
            Column("calendar", optional=True),
        ),
    ),
)
TABLES = {table.name: table for table in _TABLES}

"""Countries, exchanges and withholding rates: the shipped tables, under the user's own."""

import csv
from bisect import bisect_right
from collections.abc import Callable
from datetime import date
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from spcli.arrays import Bools, Floats, Texts
from spcli.days import Days
from spcli.errors import DataError
from spcli.market.dated import DAWN
from spcli.market.folder import DataFolder
from spcli.sets import grouped

Row = dict[str, Any]


def shipped(name: str) -> list[Row]:
    """The rows of a reference table that comes with the program."""
    with (Path(__file__).parent / "reference" / f"{name}.csv").open(encoding="utf-8") as file:
        rows: list[Row] = list(csv.DictReader(file))
    for row in rows:
        if row.get("valid_from"):
            row["valid_from"] = date.fromisoformat(row["valid_from"])
    return rows


class Geography:
    def __init__(self, folder: DataFolder | None) -> None:
        self._folder = folder

    def calendar_of(self, exchange: str) -> str:
        """The name of the holiday calendar that an exchange follows."""
        return self._row(self._exchanges, exchange, DAWN).get("calendar") or exchange

    def trading_weeks(self, exchange: str) -> list[tuple[date, str]]:
        """From which day its country trades on which days of the week."""
        rows = self._countries.get(self._row(self._exchanges, exchange, DAWN).get("country", ""))
        weeks = [(row["valid_from"] or DAWN, row["week"] or "mon-fri") for row in rows or ()]
        return weeks or [(DAWN, "mon-fri")]

    def listing_countries(self, exchanges: Texts) -> Texts:
        return _mapped(exchanges, lambda name: self._needed("exchanges", name, DAWN)["country"])

    def regions(self, countries: Texts, day: date) -> Texts:
        return _mapped(countries, lambda name: self._needed("countries", name, day)["region"])

    def developed(self, countries: Texts, day: date) -> Bools:
        status = _mapped(countries, lambda name: self._needed("countries", name, day)["status"])
        return status == "developed"

    def withholding(self, countries: Texts, days: Days) -> Floats:
        """The rate of each country on its day, or NaN."""
        rates = np.full(len(countries), np.nan)
        for country in set(countries.tolist()):
            for row in self._withholding.get(country, ()):
                rates[(countries == country) & (days >= np.datetime64(_start(row)))] = row["rate"]
        return rates

    @cached_property
    def _exchanges(self) -> dict[str, list[Row]]:
        return self._layered("exchanges", "exchange")

    @cached_property
    def _countries(self) -> dict[str, list[Row]]:
        return self._layered("countries", "country")

    @cached_property
    def _withholding(self) -> dict[str, list[Row]]:
        return self._layered("withholding", "country")

    def _layered(self, name: str, key: str) -> dict[str, list[Row]]:
        """From the date of the user's first row for a name, the shipped rows give way."""
        own = self._folder.read_optional(name).to_dicts() if self._folder else []
        since = {row[key]: _start(row) for row in reversed(own)}
        kept = [row for row in shipped(name) if _start(row) < since.get(row[key], date.max)]
        table: dict[str, list[Row]] = {}
        for row in sorted([*kept, *own], key=_start):
            table.setdefault(row[key], []).append(row)
        return table

    def _needed(self, table: str, name: str, day: date) -> Row:
        row = self._row(self._exchanges if table == "exchanges" else self._countries, name, day)
        if not row:
            raise DataError(
                f"A rule needs to know where '{name}' is. "
                f"Add it to a table named '{table}' in the data folder."
            )
        return row

    @staticmethod
    def _row(table: dict[str, list[Row]], name: str, day: date) -> Row:
        rows = table.get(name, [])
        position = bisect_right(rows, day, key=_start)
        return rows[position - 1] if position else {}


def _start(row: Row) -> date:
    return row.get("valid_from") or DAWN


def _mapped(names: Texts, lookup: Callable[[str], str | None]) -> Texts:
    distinct, position = grouped(names)
    return np.array([lookup(name) or "" for name in distinct.tolist()], dtype=np.str_)[position]

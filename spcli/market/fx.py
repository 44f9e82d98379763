"""Exchange rates: per US dollar, by fixing, carried over short gaps."""

from typing import Literal, NamedTuple

import numpy as np
import polars as pl

from spcli.arrays import Floats, Texts
from spcli.days import Days
from spcli.errors import MissingRateError
from spcli.market.folder import DataFolder
from spcli.sets import grouped

Fixing = Literal["london", "sydney"]
Quote = Literal["per_usd", "forward_1m"]

MOST_DAYS_CARRIED = 10
MINOR_UNITS = {
    "GBp": ("GBP", 100.0),
    "GBX": ("GBP", 100.0),
    "ZAc": ("ZAR", 100.0),
    "ZAC": ("ZAR", 100.0),
    "ILA": ("ILS", 100.0),
    "KWF": ("KWD", 1000.0),
}


def major_unit(currency: str) -> tuple[str, float]:
    """The ISO currency, and how many of this unit make one of it."""
    return MINOR_UNITS.get(currency, (currency, 1.0))


class _Quotes(NamedTuple):
    days: Days
    values: Floats

    def on(self, days: Days) -> Floats:
        if not len(self.days):
            return np.full(len(days), np.nan)
        rows = np.searchsorted(self.days, days, side="right") - 1
        fresh = (rows >= 0) & ((days - self.days[rows]).astype(int) <= MOST_DAYS_CARRIED)
        return np.where(fresh, self.values[rows], np.nan)


class Rates:
    """The `fx` table is read only once two different currencies meet."""

    def __init__(self, folder: DataFolder) -> None:
        self._folder = folder
        self._tables: dict[tuple[object, ...], pl.DataFrame] | None = None
        self._quotes: dict[tuple[str, Fixing, Quote], _Quotes] = {}

    def rate(
        self, source: str, to: str, days: Days, fixing: Fixing = "london", quote: Quote = "per_usd"
    ) -> Floats:
        """Units of `to` for one of `source`. NaN where a rate is missing or too old."""
        (source, source_units), (to, to_units) = major_unit(source), major_unit(to)
        if source == to:
            return np.full(len(days), to_units / source_units)
        per_usd = [self._per_usd(currency, days, fixing, quote) for currency in (to, source)]
        return per_usd[0] * to_units / (per_usd[1] * source_units)

    def rates(self, sources: Texts, to: str, days: Days, fixing: Fixing = "london") -> Floats:
        """A column for each of the sources."""
        currencies, column = grouped(sources)
        table = np.empty((len(days), len(currencies)))
        for i, source in enumerate(currencies.tolist()):
            table[:, i] = self.rate(source, to, days, fixing)
        return table.take(column, axis=1)

    def falls_back(self, currency: str, days: Days, fixing: Fixing) -> bool:
        """Whether London's rate stands in for the fixing on any of the days."""
        currency, _ = major_unit(currency)
        if fixing == "london" or currency == "USD":
            return False
        return bool(np.isnan(self._quoted(currency, fixing, "per_usd").on(days)).any())

    def missing(self, source: str, to: str, day: np.datetime64, needed_for: str) -> str:
        """Why there is no rate between two currencies on a day."""
        currency = major_unit(source)[0]
        if not np.isnan(self.rate(currency, "USD", np.array([day]))[0]):
            currency = major_unit(to)[0]
        if not self._folder.has("fx"):
            return f"{self._folder.path} has no 'fx' table, and {needed_for} needs {currency} rates"
        known = self._quoted(currency, "london", "per_usd").days
        earlier = known[known <= day]
        cause = (
            f"the last, of {earlier[-1]}, is over {MOST_DAYS_CARRIED} days old"
            if len(earlier)
            else "there is none by then"
        )
        return (
            f"{self._folder.place('fx')}: no {currency} rate for {day} ({cause}). "
            f"It is needed for {needed_for}: add the missing rates."
        )

    def required(
        self, source: str, to: str, days: Days, needed_for: str, fixing: Fixing = "london"
    ) -> Floats:
        rates = self.rate(source, to, days, fixing)
        if np.isnan(rates).any():
            raise MissingRateError(self.missing(source, to, days[np.isnan(rates)][0], needed_for))
        return rates

    def _per_usd(self, currency: str, days: Days, fixing: Fixing, quote: Quote) -> Floats:
        if currency == "USD":
            return np.ones(len(days))
        rates = self._quoted(currency, fixing, quote).on(days)
        if fixing != "london":
            london = self._quoted(currency, "london", quote).on(days)
            rates = np.where(np.isnan(rates), london, rates)
        return rates

    def _quoted(self, currency: str, fixing: Fixing, quote: Quote) -> _Quotes:
        if (currency, fixing, quote) not in self._quotes:
            if self._tables is None:
                table = self._folder.read_optional("fx")
                self._tables = table.partition_by("currency", "fixing", as_dict=True)
            days, values = np.array([], dtype="datetime64[D]"), np.array([])
            if (rows := self._tables.get((currency, fixing))) is not None:
                days, values = rows["date"].to_numpy(), rows[quote].to_numpy()
            given = ~np.isnan(values)
            self._quotes[currency, fixing, quote] = _Quotes(days[given], values[given])
        return self._quotes[currency, fixing, quote]

"""A data folder as one object. Each table is read when a rule first asks for it."""

from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import NamedTuple

import numpy as np
import polars as pl

from spcli.arrays import Bools, Codes, Floats, Texts
from spcli.days import Days
from spcli.errors import DataError, MissingRateError
from spcli.market.actions import Actions
from spcli.market.adjustments import Adjustments
from spcli.market.dated import DUSK, DatedRows
from spcli.market.folder import DataFolder
from spcli.market.fx import MOST_DAYS_CARRIED, Fixing, Rates
from spcli.market.geography import Geography
from spcli.market.loading import LoadedPrices
from spcli.market.membership import Membership
from spcli.market.prices import Prices
from spcli.market.securities import Securities
from spcli.market.table_digests import TableDigests
from spcli.notices import Notices, some_of
from spcli.sets import distinct


@dataclass(frozen=True)
class Series:
    id: str
    days: Days
    values: Floats
    currency: str | None  # None where the table does not say

    def on(self, days: Days) -> Floats:
        """The latest value on or before each day. NaN before the first."""
        rows = np.searchsorted(self.days, days, side="right") - 1
        return np.where(rows >= 0, self.values[rows], np.nan)

    def require_levels(self) -> None:
        if (bad := self.values <= 0).any():
            day, value = self.days[bad][0], self.values[bad][0]
            raise DataError(f"series ({self.id}, {day}): a level must be above zero, not {value:g}")

    def warn_of_gaps(self, days: Days, notices: Notices) -> None:
        """Where a value would be carried too long to stand for one of the days."""
        latest = self.days[np.maximum(np.searchsorted(self.days, days, side="right") - 1, 0)]
        if (stale := (days - latest).astype(int) > MOST_DAYS_CARRIED).any():
            notices.warn(
                f"series: {self.id} is carried for over {MOST_DAYS_CARRIED} days "
                f"from {some_of(distinct(latest[stale]))}"
            )


class ShareCounts(NamedTuple):
    """`shares` is NaN without a row. Then the IWF is 1, and the foreign room NaN."""

    shares: Floats
    iwf: Floats
    foreign_room: Floats

    @property
    def floating(self) -> Floats:
        return self.shares * self.iwf


class Market:
    def __init__(self, folder: DataFolder) -> None:
        self.folder = folder
        self.rates = Rates(folder)
        self.geography = Geography(folder)
        self.digests = TableDigests(folder)
        self.lazy = False  # whether old prices are read only once a day among them is asked for
        self._memberships: dict[str, Membership] = {}

    @cached_property
    def securities(self) -> Securities:
        return Securities(self.folder.read("securities"))

    @cached_property
    def actions(self) -> Actions:
        table = self.folder.read_optional("actions")
        return Actions(table, self.securities, self.folder.place("actions"))

    @property
    def prices(self) -> Prices:
        return self._loaded.prices

    @property
    def adjustments(self) -> Adjustments:
        return self._loaded.adjustments

    @cached_property
    def universes(self) -> set[str]:
        return set(self.folder.read_optional("membership")["universe"].unique())

    def membership(self, universe: str) -> Membership:
        """The universe's spells, each cut short where the security is delisted or acquired."""
        if universe not in self._memberships:
            table = self.folder.read("membership")
            rows = table.filter(table["universe"] == universe)
            codes = self.securities.known_codes(rows, "membership", self.folder.place("membership"))
            added, announced = rows["added"].to_numpy(), rows["announced"].to_numpy()
            removed = rows["removed"].fill_null(DUSK).to_numpy()
            ends, ends_announced = self._endings(codes, added)
            cut = ends < removed
            self._memberships[universe] = Membership(
                codes,
                added,
                np.where(cut, ends, removed),
                np.where(cut & ~(announced <= added), ends_announced, announced),
            )
        return self._memberships[universe]

    def series(self, series_id: str) -> Series | None:
        rows = self._series.get((series_id,))
        if rows is None:
            return None
        currencies = rows["currency"].drop_nulls().unique().sort()
        if len(currencies) > 1:
            place, names = self.folder.place("series"), " and ".join(currencies)
            raise DataError(f"{place}: {series_id} is in both {names}. Give it one currency.")
        currency = currencies[0] if len(currencies) else None
        return Series(series_id, rows["date"].to_numpy(), rows["value"].to_numpy(), currency)

    def last_priced(self, exchange: str, after: date) -> date:
        """The last day on which any of the exchange's stocks has a close, or else `after`."""
        prices, listed = self.prices, np.flatnonzero(self._exchanges == exchange)
        for row in range(prices.row(prices.last), prices.row(after), -1):
            if prices.priced[row, listed].any():
                return prices.day(row)
        return after

    def share_counts(self, codes: Codes, day: date) -> ShareCounts:
        index, table = self._shares
        rows = index.latest(codes, day)
        dated, shares, iwf, room = (column[rows] for column in table)
        splits = self.actions.split_factor(codes, dated, day)
        return ShareCounts(shares * splits, np.nan_to_num(iwf, nan=1.0), room)

    def conversion(
        self,
        codes: Codes,
        days: Days,
        to: str,
        fixing: Fixing = "london",
        needed: Bools | None = None,
    ) -> Floats:
        """Units of `to` per unit of each security's quote, a row per day.

        A missing rate is an error wherever it is `needed`, which by default is everywhere.
        """
        last = days[-1].item()
        quoted = self.securities.attribute("currency", codes, last)
        rates = self.rates.rates(quoted, to, days, fixing)
        for change in reversed(self.securities.currency_changes):
            earlier = days < np.datetime64(change.day)
            if change.day <= last and earlier.any():
                for column in np.flatnonzero(codes == change.code):
                    rates[earlier, column] = self.rates.rate(change.old, to, days[earlier], fixing)
        missing = np.isnan(rates) if needed is None else np.isnan(rates) & needed
        if missing.any():
            raise MissingRateError(*self._missing_rates(missing, codes, days, to))
        return rates

    def _missing_rates(self, missing: Bools, codes: Codes, days: Days, to: str) -> list[str]:
        faults: dict[str, str] = {}
        for column in np.flatnonzero(missing.any(axis=0)):
            day, code = days[missing[:, column].argmax()], codes[column : column + 1]
            currency = str(self.securities.attribute("currency", code, day.item())[0])
            if currency not in faults:
                faults[currency] = self.rates.missing(currency, to, day, self.securities.id(*code))
        return list(faults.values())

    def _endings(self, codes: Codes, added: Days) -> tuple[Days, Days]:
        """The first delisting or merger since each addition, and the day it was announced."""
        # Dates run backwards in this index, so that "latest" finds the first one to come.
        endings = sorted(self.actions.endings, key=lambda a: (a.code, DUSK - a.ex_date))
        ends = np.array([*(a.ex_date for a in endings), DUSK], dtype="datetime64[D]")
        announced = np.array([*(a.announced for a in endings), None], dtype="datetime64[D]")
        index = DatedRows(np.array([a.code for a in endings], dtype=np.intp), _mirrored(ends[:-1]))
        rows = index.latest(codes, _mirrored(added))
        return ends[rows], announced[rows]

    @cached_property
    def _loaded(self) -> LoadedPrices:
        return LoadedPrices(self, self.lazy)

    @cached_property
    def _exchanges(self) -> Texts:
        everyone = np.arange(len(self.securities))
        return self.securities.attribute("exchange", everyone, self.prices.last)

    @cached_property
    def _series(self) -> dict[tuple[object, ...], pl.DataFrame]:
        table = self.folder.read_optional("series").drop_nulls("value")
        return table.partition_by("series_id", as_dict=True)

    @cached_property
    def _shares(self) -> tuple[DatedRows, list[np.ndarray]]:
        table = self.folder.read_optional("shares")
        codes = self.securities.codes(table["security_id"])
        table = table.filter(codes >= 0).select("date", "shares", "iwf", "foreign_room")
        index = DatedRows(codes[codes >= 0], table["date"].to_numpy())
        # Row -1, which stands for "no row", finds this empty one.
        padded = pl.concat([table, table.clear(1).with_columns(date=pl.lit(DUSK))])
        return index, [column.to_numpy() for column in padded.get_columns()]


def _mirrored(days: Days) -> Days:
    return (-days.astype(np.int64)).astype("datetime64[D]")

"""The market as it was known at one close. Measures get nothing else, so they cannot look ahead."""

from dataclasses import dataclass, field, replace
from datetime import date

import numpy as np
import polars as pl

from spcli.arrays import Bools, Codes, Floats, Ints, Texts
from spcli.days import DAY, Days, as_days
from spcli.errors import TooEarlyError
from spcli.market.actions import Dividends
from spcli.market.adjustments import Adjustment
from spcli.market.fx import Fixing, Rates
from spcli.market.geography import Geography
from spcli.market.market import Market, Series, ShareCounts
from spcli.notices import Notices
from spcli.sets import grouped


@dataclass(frozen=True)
class MarketView:
    """Tables come with a row for each of `days` and a column for each of `codes`."""

    _market: Market
    day: date
    fixing: Fixing = "london"
    notices: Notices = field(default_factory=Notices)
    _first_day: date | None = None

    @property
    def geography(self) -> Geography:
        return self._market.geography

    @property
    def first_day(self) -> date:
        return self._first_day or self._market.prices.first

    @property
    def has_turnover(self) -> bool:
        return self._market.prices.known_turnover is not None

    def of_universe(self, codes: Codes, share: float = 0.0) -> "MarketView":
        """Its history starts once more than a share of these stocks have had a price."""
        firsts = self.first_priced(codes)
        known = np.sort(firsts[~np.isnat(firsts)])
        first = known[int(share * len(known))].item() if len(known) else self.day + DAY
        return replace(self, _first_day=first)

    def earlier(self, day: date) -> "MarketView":
        return replace(self, day=min(day, self.day))

    def require_history(self, start: date, needed_for: str) -> None:
        if start < self.first_day:
            raise TooEarlyError(
                f"Too little history: {needed_for} on {self.day} reaches back to {start} "
                f"or before, but {self._market.folder.place('prices')} has none for this "
                f"universe before {self.first_day}. "
                "Add earlier prices, or choose a later date."
            )

    def require_table(self, name: str) -> None:
        self._market.folder.read(name)

    def ids(self, codes: Codes) -> pl.Series:
        return self._market.securities.ids_of(codes)

    def attribute(self, name: str, codes: Codes) -> Texts:
        if name == "listing_country":
            return self.geography.listing_countries(self.attribute("exchange", codes))
        return self._market.securities.attribute(name, codes, self.day)

    def designated(self, codes: Codes) -> Bools:
        return self._market.securities.designated(codes, self.day)

    def flagged(self, flag: str, codes: Codes) -> Bools:
        return self._market.securities.flagged(flag, codes, self.day)

    def share_counts(self, codes: Codes) -> ShareCounts:
        return self._market.share_counts(codes, self.day)

    def latest_closes(self, codes: Codes) -> Floats:
        return self.closes(as_days(self.day), codes)[0]

    def closes(self, days: Days, codes: Codes) -> Floats:
        """The latest close as of each day, adjusted for any action since."""
        return self._cut(self._market.prices.closes, days, codes)

    def priced(self, days: Days, codes: Codes) -> Bools:
        return self._cut(self._market.prices.priced, days, codes)

    def turnover(self, days: Days, codes: Codes) -> Floats:
        return self._cut(self._market.prices.turnover, days, codes)

    def vendor_total_return(self, days: Days, codes: Codes) -> Floats | None:
        table = self._market.prices.total_return
        return None if table is None else self._cut(table, days, codes)

    def sessions(self, days: Days, codes: Codes) -> Bools:
        """The days on which each security's exchange has prices."""
        exchanges, column = grouped(self.attribute("exchange", codes))
        everyone = self.attribute("exchange", np.arange(len(self._market.securities)))
        rows, sessions = self._rows(days), np.empty((len(days), len(exchanges)), dtype=np.bool_)
        for i, exchange in enumerate(exchanges):
            sessions[:, i] = self._market.prices.any_priced(
                rows, np.flatnonzero(everyone == exchange)
            )
        return sessions.take(column, axis=1)

    def first_priced(self, codes: Codes) -> Days:
        first = self._market.prices.first_priced(codes)
        return np.where(first <= np.datetime64(self.day), first, np.datetime64("NaT"))

    def first_traded(self, codes: Codes) -> Days:
        return np.minimum(self._market.prices.first_traded(codes), np.datetime64(self.day + DAY))

    def adjustments(self, after: date, codes: Codes) -> list[Adjustment]:
        return self._market.adjustments.between(after, self.day, codes)

    def dividends(self, after: date, codes: Codes) -> Dividends:
        return self._market.actions.dividends.between(after, self.day, codes)

    def split_factor(self, codes: Codes, after: Days) -> Floats:
        return self._market.actions.split_factor(codes, after, self.day)

    def conversion(self, codes: Codes, days: Days, to: str, needed: Bools) -> Floats:
        return self._market.conversion(codes, self._known(days), to, self.fixing, needed)

    def rates(self, days: Days) -> Rates:
        """The exchange rates, for use on these days."""
        self._known(days)
        return self._market.rates

    def series(self, series_id: str) -> Series | None:
        series = self._market.series(series_id)
        if series is None or series.days[0] > np.datetime64(self.day):
            return None
        known = series.days <= np.datetime64(self.day)
        return replace(series, days=series.days[known], values=series.values[known])

    def fundamentals(self, codes: Codes) -> pl.DataFrame:
        """Every report known by now, with the `code` of its security."""
        table = self._market.folder.read("fundamentals")
        coded = table.with_columns(code=self._market.securities.codes(table["security_id"]))
        return coded.filter(pl.col("date") <= self.day, pl.col("code").is_in(codes.tolist()))

    def _cut(self, table: np.ndarray, days: Days, codes: Codes) -> np.ndarray:
        rows = self._rows(days)
        if len(rows) > 1 and (np.diff(rows) == 1).all():
            return table[rows[0] : rows[-1] + 1].take(codes, axis=1)
        return table[np.ix_(rows, codes)]

    def _rows(self, days: Days) -> Ints:
        return self._market.prices.rows(self._known(days))

    def _known(self, days: Days) -> Days:
        if len(days) and days.max() > np.datetime64(self.day):
            raise AssertionError(f"{days.max()} lies after the as-of day {self.day}")
        return days

"""Closes and volumes as an exchange would report them: unadjusted, rounded, and with gaps."""

import numpy as np
import polars as pl

from spcli.arrays import Bools, Floats, Ints
from spcli.sample.currencies import Currencies
from spcli.sample.listings import Listings
from spcli.sample.recipe import Recipe
from spcli.sample.timeline import ROWS_A_YEAR, WEEKDAYS_A_YEAR, Timeline

_MISSED_BY_LIQUID_STOCKS = 0.0004
_THIN_TRADES = 0.5
_STICKY_MOVES = 0.3
_SESSIONS_BETWEEN_MOVES = 5  # at most, so that no close stands long enough to look stale
_DIVIDEND_PAYERS = 0.75
_MEDIAN_YIELD = 0.025
_LOT = 100
_ROWS_AT_ONCE = 64  # small temporaries are reused, where large ones are fetched afresh


class Trading:
    def __init__(
        self,
        recipe: Recipe,
        timeline: Timeline,
        listings: Listings,
        currencies: Currencies,
        growth: Floats,
    ) -> None:
        self._recipe, self._timeline, self._listings = recipe, timeline, listings
        self._live = listings.open & listings.listed(np.arange(len(timeline)))
        self._live[:, listings.fated("suspension")] &= ~listings.suspended()
        self.payout = (
            _MEDIAN_YIELD * listings.scatter("yield", 0.45) / listings.given("dividends")
        ) * (listings.chance("payers") < _DIVIDEND_PAYERS)
        self.dividend_rows, self.dividend_codes = self._dividend_days()

        taken_up = (listings.fate == "rights") & (listings.part < 1)
        self._issue = np.select(
            [listings.fate == "split", taken_up], [listings.ratio, 1 + listings.ratio], 1.0
        )

        rates = currencies.on_anchor(listings.currency)
        values = self._after_actions(growth)
        values *= listings.given("price") * listings.scatter("price", 0.6) * rates
        # Shares on the anchor day, counted before any split or rights issue.
        self.shares = listings.size / listings.iwf * rates / values[timeline.anchor]
        self.shares /= self.issued(np.array([timeline.anchor]))[0]
        self._size_spin_offs(values)

        self._traded, moved = self._trades()
        ticks = 10.0 ** np.maximum(3 - np.floor(np.log10(values.min(axis=0))), 0)
        values *= ticks
        self.closes = np.divide(np.rint(values, out=values), ticks, out=values)
        for row in range(1, len(timeline)):
            np.copyto(self.closes[row], self.closes[row - 1], where=~moved[row])

    def issued(self, rows: Ints) -> Floats:
        """Shares on each row for one held at the start."""
        return np.where(rows.reshape(len(rows), -1) >= self._listings.event, self._issue, 1.0)

    def table(self) -> pl.DataFrame:
        listings = self._listings
        # Some exchanges repeat the close on a day without a trade, and others report nothing.
        repeats = listings.chance("repeats") < 0.5
        by_id = np.argsort(listings.ids)
        reported = (self._traded | (self._live & repeats)).take(by_id, axis=1)
        usual = self.shares * listings.iwf * listings.given("turnover") / WEEKDAYS_A_YEAR
        usual *= listings.scatter("turnover", 0.55)
        ids, random = pl.Series(listings.ids), self._recipe.random("volumes")
        parts = []
        for first in range(0, len(reported), _ROWS_AT_ONCE):
            block = slice(first, first + _ROWS_AT_ONCE)
            rows, columns = np.nonzero(reported[block])
            rows, codes = rows + first, by_id[columns]
            volumes = usual[codes] * np.exp(0.45 * random.standard_normal(len(rows)))
            volumes *= np.where(rows >= listings.event[codes], self._issue[codes], 1)
            prices = {
                "date": self._timeline.days[rows],
                "security_id": ids.gather(codes),
                "close": self.closes[rows, codes],
                "volume": np.ceil(volumes / _LOT) * _LOT * self._traded[rows, codes],
            }
            parts.append(pl.DataFrame(prices))
        return pl.concat(parts)

    def _dividend_days(self) -> tuple[Ints, Ints]:
        listings, length = self._listings, len(self._timeline)
        period = ROWS_A_YEAR // listings.given("dividends")
        payments = np.arange(length // period.min() + 1)[:, None]
        due = ((payments + listings.chance("dividend days")) * period).astype(np.intp)
        payment, codes = np.nonzero((due < length) & (self.payout > 0))
        rows = listings.next_session(due[payment, codes], codes)
        clashes = (rows == listings.event[codes]) & (listings.fate[codes] != "")
        paid = self._live[rows, codes] & (rows > listings.first[codes]) & ~clashes
        return rows[paid], codes[paid]

    def _after_actions(self, growth: Floats) -> Floats:
        """The price falls by what each action hands out. It is 1 on the anchor day."""
        listings = self._listings
        fate, ratio, part = listings.fate, listings.ratio, listings.part
        steps = np.ones_like(growth)
        steps[listings.event, listings.all] = np.select(
            [fate == "split", fate == "rights", np.isin(fate, ("special_dividend", "spin_off"))],
            [1 / ratio, (1 + ratio * np.minimum(part, 1)) / (1 + ratio), 1 - part],
            1.0,
        )
        steps[self.dividend_rows, self.dividend_codes] = 1 - self.payout[self.dividend_codes]
        np.cumprod(steps, axis=0, out=steps)
        steps /= steps[self._timeline.anchor].copy()
        steps *= growth
        return steps

    def _size_spin_offs(self, values: Floats) -> None:
        """The new shares are worth what the parent's lose."""
        listings = self._listings
        parents = listings.fated("spin_off")
        children, rows = listings.partner[parents], listings.event[parents]
        part, ratio = listings.part[parents], listings.ratio[parents]
        opening = values[rows, parents] * part / (1 - part) / ratio
        values[:, children] *= opening / values[rows, children]
        self.shares[children] = self.shares[parents] * ratio

    def _trades(self) -> tuple[Bools, Bools]:
        """The days with a trade, and those among them on which the price may move."""
        listings = self._listings
        often = listings.given("trades") ** listings.scatter("trades", 0.8)
        often[listings.fated("thin")] *= _THIN_TRADES
        often = np.where(listings.leads, 1, often - _MISSED_BY_LIQUID_STOCKS)
        draws = self._recipe.random("trading days").random(self._live.shape, dtype=np.float32)
        draws[listings.open.cumsum(axis=0, dtype=np.int16) % _SESSIONS_BETWEEN_MOVES == 0] = 0
        # A price shows each action on its ex-date.
        draws[self.dividend_rows, self.dividend_codes] = 0
        draws[listings.event, listings.all] = draws[listings.first, listings.all] = 0
        traded = self._live & (draws < often)
        return traded, traded & (draws < np.where(listings.fate == "sticky", _STICKY_MOVES, 1))

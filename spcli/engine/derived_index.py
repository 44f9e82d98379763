"""A derived series as an index of its own, on a series of the data or on another index."""

from datetime import date
from typing import Any

import numpy as np
import polars as pl

from spcli.arrays import Floats
from spcli.config.index import DerivedIndex, StockIndex
from spcli.config.overlays import Interest, Leg
from spcli.days import Days
from spcli.engine.series.derivation import (
    Assets,
    Chain,
    Past,
    Underlying,
    lacks_past,
    returns_needed,
)
from spcli.engine.series.followers import Follower
from spcli.engine.series.hedges import Hedger
from spcli.engine.series.legs import doubt_rates, resumed
from spcli.errors import ConfigError, DataError, MissingRateError
from spcli.levels.series import STANDARD
from spcli.notices import Notices


class DerivedRunner(Follower[DerivedIndex]):
    @property
    def sources(self) -> list[Leg | Interest]:
        return [self.rules.underlying, *([self.rules.rate] if self.rules.rate else [])]

    @property
    def main_leg(self) -> Leg:
        return self.rules.underlying

    def allocations(
        self, past: pl.DataFrame | None, first: date | None, last: date
    ) -> pl.DataFrame:
        of = self._underlying(last)
        if past is None:
            row = self._first_row(of, first, last)
            return self._rows(of, Past(of.days[row : row + 1], np.array([self.rules.base.value])))
        so_far = Past(past["date"].to_numpy(), past["level"].to_numpy(), past["equity_weight"][-1])
        if cause := lacks_past(self.rules, of, so_far):
            raise DataError(f"{self.id} cannot go on, since {cause}. Restore the earlier data.")
        stored, levels = past.tail(2), of.levels.copy()
        rows = of.days.searchsorted(stored["date"].to_numpy())
        given, day = of.levels[rows], stored["date"][-1]
        levels[rows[-1]] = resumed(
            self.main_leg.of, day, stored["underlying_level"].to_numpy(), given, self.notices
        )
        return pl.concat([past, self._rows(of._replace(levels=levels), so_far).slice(1)])

    def doubt(self, days: Days, notices: Notices) -> None:
        if self.rules.rate and len(days):
            doubt_rates(self.legs.rates(self.rules.rate, days[-1].item()), days, notices)

    def positions(self, row: dict[str, Any]) -> list[tuple[str, str, float]]:
        cash = self.rules.rate.of if self.rules.rate else "cash"
        return [
            (self.main_leg.of, "equity", row["equity_weight"]),
            (cash, "cash", row["cash_weight"]),
        ]

    def _underlying(self, last: date) -> Underlying:
        series = self.legs.levels(self.main_leg, last)
        days = self.legs.known(series, series.days, self.currency)
        levels = self.legs.converted(series, days, self.currency)
        return Underlying(days, levels, self.currency, self._assets(str(series.currency)))

    def _assets(self, currency: str) -> Assets:
        parent = self.legs.parent(self.main_leg)
        if parent and self.rules.hedge and self.main_leg.variant != STANDARD:
            raise ConfigError(f"{self.id}: only the standard series of {parent.id} can be hedged")
        looks_inside = self.rules.hedge or self.rules.risk_control
        if parent and looks_inside and isinstance(parent.definition.rules, StockIndex):
            from spcli.engine.stocks.commands import StockRunner
            from spcli.engine.stocks.derived import Stocks

            assert isinstance(parent, StockRunner)
            return Stocks(parent, parent.stored_history())
        return Assets(self, currency)

    def _first_row(self, of: Underlying, first: date | None, last: date) -> int:
        rules = self.rules
        if first and rules.base.date and first < rules.base.date:
            self.notices.note(f"It starts on its base date, {rules.base.date}")
            first = rules.base.date
        since = self.legs.rates(rules.rate, last).days[0].item() if rules.rate else date.min
        row = self.start_row(of.days, returns_needed(rules), since, first)
        if not rules.hedge:
            return row
        hedger = Hedger(rules.hedge, of)
        quoted = hedger.first_row(row)
        if quoted is None or (first and quoted > row):
            raise self._unquoted(hedger, of.days[row])
        return quoted

    def _rows(self, of: Underlying, past: Past) -> pl.DataFrame:
        """From the last day of `past`."""
        row = int(of.days.searchsorted(past.days[-1]))
        if self.rules.hedge:
            levels = self._hedged(Hedger(self.rules.hedge, of), of, past)[len(past.days) - 1 :]
            exposures = np.ones(len(levels))
        else:
            chain = Chain(self, self.rules, of, past)
            levels, exposures = chain.levels, chain.exposures
        return pl.DataFrame(
            {
                "date": of.days[row:],
                "equity_weight": exposures,
                "cash_weight": 1 - exposures - self.rules.excess_return,
                "level": levels,
                "underlying_level": of.levels[row:],
            }
        )

    def _hedged(self, hedger: Hedger, of: Underlying, past: Past) -> Floats:
        days, levels, _ = hedger.extended(past)
        if days[-1] < of.days[-1]:
            raise self._unquoted(hedger, of.days[of.days > days[-1]][0])
        return levels

    def _unquoted(self, hedger: Hedger, day: np.datetime64) -> MissingRateError:
        return MissingRateError(
            f"{self.market.folder.place('fx')} lacks {hedger.lacking} for {day}, which "
            f"{self.id} needs. Add them, in the column forward_1m."
        )

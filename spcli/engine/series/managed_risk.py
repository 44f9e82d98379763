"""A Managed Risk index: its three series, lined up on the days of the equity series."""

from datetime import date
from typing import Any

import numpy as np
import polars as pl

from spcli.config.index import ManagedRiskIndex
from spcli.config.overlays import Interest, Leg
from spcli.days import Days
from spcli.engine.series.followers import Follower
from spcli.engine.series.legs import carried, doubt_rates, resumed
from spcli.notices import Notices
from spcli.overlays.managed_risk import first_row, later_rows


class ManagedRiskRunner(Follower[ManagedRiskIndex]):
    @property
    def sources(self) -> list[Leg | Interest]:
        return [self.rules.equity, self.rules.bond, self.rules.rate]

    @property
    def main_leg(self) -> Leg:
        return self.rules.equity

    def allocations(
        self, past: pl.DataFrame | None, first: date | None, last: date
    ) -> pl.DataFrame:
        days = self.legs.levels(self.rules.equity, last).days
        if past is None:
            past = first_row(self.rules, self._inputs(self._seed_days(days, first, last), last))
        days = days[days > np.datetime64(past["date"][-1])]
        if not len(days):
            return past
        inputs = pl.concat([self._last_close(past, last), self._inputs(days, last)])
        rates = carried(self.legs.rates(self.rules.rate, last), inputs["date"].to_numpy())
        return pl.concat([past, later_rows(self.rules, past, inputs, rates)])

    def doubt(self, days: Days, notices: Notices) -> None:
        if len(days):
            self.legs.levels(self.rules.bond, days[-1].item()).warn_of_gaps(days, notices)
            doubt_rates(self.legs.rates(self.rules.rate, days[-1].item()), days, notices)

    def positions(self, row: dict[str, Any]) -> list[tuple[str, str, float]]:
        roles = zip(self.sources, ("equity", "bond", "cash"), strict=True)
        return [(source.of, role, row[f"{role}_weight"]) for source, role in roles]

    def _seed_days(self, days: Days, first: date | None, last: date) -> Days:
        for leg in (self.rules.equity, self.rules.bond):
            days = self.legs.known(self.legs.levels(leg, last), days, self.currency)
        count = self.rules.variance.seed_returns
        row = self.start_row(
            days, count, self.legs.rates(self.rules.rate, last).days[0].item(), first
        )
        seed_days = days[row - count : row + 1]
        self.legs.levels(self.rules.bond, last).warn_of_gaps(seed_days, self.notices)
        return seed_days

    def _inputs(self, days: Days, last: date) -> pl.DataFrame:
        rules, legs = self.rules, self.legs
        return pl.DataFrame(
            {
                "date": days,
                "equity_level": legs.converted(
                    legs.levels(rules.equity, last), days, self.currency
                ),
                "bond_level": legs.converted(legs.levels(rules.bond, last), days, self.currency),
            }
        )

    def _last_close(self, past: pl.DataFrame, last: date) -> pl.DataFrame:
        """The inputs that the next day's return starts from."""
        stored = past.tail(2)
        given, day = self._inputs(stored["date"].to_numpy(), last), stored["date"][-1]
        levels = {
            name: resumed(
                leg.of, day, stored[name].to_numpy(), given[name].to_numpy(), self.notices
            )
            for name, leg in (("equity_level", self.rules.equity), ("bond_level", self.rules.bond))
        }
        return given.tail(1).with_columns(**levels)

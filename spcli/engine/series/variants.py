"""The derived series that an index publishes beside its standard ones."""

from datetime import date
from typing import Any

import numpy as np
import polars as pl

from spcli.config.overlays import Variant
from spcli.engine.series.derivation import (
    Assets,
    Chain,
    Past,
    Underlying,
    lacks_past,
    returns_needed,
)
from spcli.engine.series.hedges import Hedger
from spcli.engine.series.legs import Legs, doubt_rates
from spcli.errors import ConfigError, DataError
from spcli.levels.series import STANDARD, series_rows
from spcli.notices import Notices


class Variants:
    """Each goes on from its `stored` levels. `notices` takes what holds for the whole history."""

    def __init__(self, assets: Assets, stored: pl.DataFrame | None, notices: Notices) -> None:
        self._index, self._rules = assets.index, assets.index.definition.rules
        self._assets, self._stored, self._notices = assets, stored, notices

    def rows(self, standard: pl.DataFrame) -> list[pl.DataFrame]:
        """Those of each derived series. `standard` must not be rescaled from night to night."""
        made = standard.partition_by("variant", "currency", "return_type", as_dict=True)
        kinds, new = standard["return_type"].unique(maintain_order=True).to_list(), []
        for name, variant in self._rules.derived.items():
            if unknown := set(variant.return_types) - set(kinds):
                raise ConfigError(f"derived.{name}: the index has no {min(unknown)} series")
            for currency in dict.fromkeys(variant.currencies or self._rules.currencies[:1]):
                for kind in (k for k in kinds if k in (variant.return_types or kinds)):
                    of = self._underlying(made, variant.of, currency, kind)
                    if series := self._series(name, variant, of, currency, kind):
                        rows = series_rows(
                            self._index.id, currency, kind, name, series.days, series.levels
                        )
                        made[name, currency, kind] = rows
                        new.append(rows)
        return new

    def _underlying(
        self, made: dict[tuple[Any, ...], pl.DataFrame], name: str, currency: str, kind: str
    ) -> Underlying | None:
        """In a currency that it is not published in, it is converted at each day's rate."""
        found = [c for variant, c, k in made if (variant, k) == (name, kind)]
        if not found:
            return None
        source = currency if currency in found else found[0]
        days, levels = (made[name, source, kind][c].to_numpy() for c in ("date", "level"))
        levels = levels * self._index.market.rates.rate(source, currency, days, self._assets.fixing)
        known = ~np.isnan(levels)
        return (
            Underlying(days[known], levels[known], currency, self._assets) if known.any() else None
        )

    def _series(
        self, name: str, variant: Variant, of: Underlying | None, currency: str, kind: str
    ) -> Past | None:
        title, past = f"The '{name}' series in {currency}", self._past(name, currency, kind)
        hedger = Hedger(variant.hedge, of) if of and variant.hedge else None
        if past and (cause := lacks_past(variant, of, past) if of else "a rate is missing"):
            raise DataError(f"{title} cannot go on, since {cause}. Restore the earlier data.")
        if of is None:
            lacks = (
                "the fx table lacks the rate" if variant.of == STANDARD else f"so is '{variant.of}'"
            )
            self._notices.note(f"{title} is left out: {lacks}")
            return None
        if not (past := past or self._launch(title, variant, of, hedger)):
            return None
        if hedger:
            series = hedger.extended(past)
            if series.days[-1] < of.days[-1]:
                self._notices.warn(
                    f"{title} stops on {series.days[-1]}: the fx table lacks {hedger.lacking}"
                )
            return series
        chain = Chain(self._index, variant, of, past)
        if variant.rate:
            rates = Legs(self._index).rates(variant.rate, of.days[-1].item())
            doubt_rates(rates, chain.days[1:], self._index.notices)
        return Past(np.append(past.days, chain.days[1:]), np.append(past.levels, chain.levels[1:]))

    def _past(self, name: str, currency: str, kind: str) -> Past | None:
        if self._stored is None:
            return None
        rows = self._stored.filter(variant=name, currency=currency, return_type=kind)
        return Past(rows["date"].to_numpy(), rows["level"].to_numpy()) if len(rows) else None

    def _launch(
        self, title: str, variant: Variant, of: Underlying, hedger: Hedger | None
    ) -> Past | None:
        """On its base date, or the first day after that on which it has all that it needs."""
        since, needed = variant.base.date or date.min, returns_needed(variant)
        if variant.rate:
            if not (rates := self._index.market.series(variant.rate.of)):
                self._notices.note(f"{title} is left out: the data lacks {variant.rate.of}")
                return None
            since = max(since, rates.days[0].item())
        earliest = max(needed, int(of.days.searchsorted(np.datetime64(since))))
        if earliest >= len(of.days):
            wait = f"{needed} returns" if needed >= len(of.days) else f"a level from {since} on"
            self._notices.note(f"{title} is left out until its underlying has {wait}")
            return None
        row = hedger.first_row(earliest) if hedger else earliest
        if row is None:
            assert hedger
            self._notices.note(f"{title} is left out: the fx table lacks {hedger.lacking}")
            return None
        value = variant.base.value or self._rules.base.value
        return Past(of.days[row : row + 1], np.array([value]))


def beside(levels: pl.DataFrame, derived: list[pl.DataFrame]) -> pl.DataFrame:
    return pl.concat([levels, *derived]).sort("date", maintain_order=True)

"""Two series of levels, by their returns between the days that both have."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import polars as pl

from spcli.arrays import Floats, ratio
from spcli.engine.summary import DAYS_A_YEAR

_NOISE = 1e-10  # in a return, from the last bits of two levels
SUMMARY = {
    "first_date": pl.Date(),
    "last_date": pl.Date(),
    "days": pl.Int64(),
    "tracking_error": pl.Float64(),
    "total_return": pl.Float64(),
    "their_total_return": pl.Float64(),
    "days_differing": pl.Int64(),
    "first_differing": pl.Date(),
    "worst_date": pl.Date(),
    "worst_difference": pl.Float64(),
}


@dataclass(frozen=True)
class Tracking:
    """`days` has a row for each shared day, and no return in its first."""

    days: pl.DataFrame

    @classmethod
    def of(cls, ours: pl.DataFrame, theirs: pl.DataFrame, tolerance: float | None) -> "Tracking":
        """Without a tolerance, a day differs by more than the rounding of their levels allows."""
        shared = (
            ours.select("date", "level")
            .join(theirs.select("date", their_level="level"), "date")
            .sort("date")
        )
        own, other = shared["level"].to_numpy(), shared["their_level"].to_numpy()
        returns, their_returns = (_returns(levels) for levels in (own, other))
        difference = returns - their_returns
        allowed = _rounding(other) + _NOISE if tolerance is None else tolerance
        columns = {
            "return": returns,
            "their_return": their_returns,
            "difference": difference,
            "differs": np.abs(difference) > allowed,
        }
        return cls(shared.hstack(pl.DataFrame(columns, nan_to_null=True)))

    @property
    def error(self) -> float | None:
        """Annualised by the days that the series really has, as a backtest's volatility is."""
        differences, dates = self.days["difference"].drop_nulls().to_numpy(), self.days["date"]
        if len(differences) < 2:
            return None
        years = (dates[-1] - dates[0]).days / DAYS_A_YEAR
        return float(differences.std(ddof=1) * np.sqrt((len(dates) - 1) / years))

    def summary(self) -> dict[str, Any]:
        days, differing = self.days, self.days.filter("differs")["date"]
        worst = worst_first(days).row(0, named=True)
        own, other = (
            days[name][-1] / days[name][0] - 1 if days[name][0] else None
            for name in ("level", "their_level")
        )
        return {
            "first_date": days["date"][0],
            "last_date": days["date"][-1],
            "days": len(days),
            "tracking_error": self.error,
            "total_return": own,
            "their_total_return": other,
            "days_differing": len(differing),
            "first_differing": differing[0] if len(differing) else None,
            "worst_date": worst["date"],
            "worst_difference": worst["difference"],
        }


def worst_first(table: pl.DataFrame) -> pl.DataFrame:
    size = pl.col("difference").abs()
    return table.sort(size, descending=True, nulls_last=True, maintain_order=True)


def _returns(levels: Floats) -> Floats:
    """A level that stays at zero has a return of zero."""
    return np.append(np.nan, np.nan_to_num(ratio(levels[1:], levels[:-1]) - 1))[: len(levels)]


def _rounding(levels: Floats) -> Floats:
    """How far each return can be off, for levels that are published to few decimals."""
    decimals = (n for n in range(2, 11) if np.allclose(levels, levels.round(n), rtol=1e-15, atol=0))
    off = np.nan_to_num(ratio(np.full(len(levels), 0.5 / 10 ** next(decimals, 20)), levels))
    return (off + np.roll(off, 1)) * (1 + np.nan_to_num(_returns(levels)))

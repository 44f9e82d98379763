"""What a review decides, and the tables that show it."""

from dataclasses import dataclass, field
from datetime import date
from typing import Any

import numpy as np
import polars as pl

from spcli.arrays import Bools, Codes, Floats
from spcli.calendar.schedule import Review
from spcli.levels.book import Holdings
from spcli.levels.target import Target
from spcli.levels.upkeep import Setting
from spcli.market.securities import Securities
from spcli.notices import Notice, Notices, some_of
from spcli.sets import among, union
from spcli.weighting.weigh import Weights


@dataclass(frozen=True)
class Plan:
    """A row for each stock that is held after the review or was before it, as of the price date."""

    review: Review
    holdings: Holdings
    weights: Floats
    uncapped: Floats
    binding: list[str]
    prices: Floats
    was_held: Bools
    details: dict[str, Any] = field(default_factory=dict)  # for the manifest
    notices: tuple[Notice, ...] = ()
    selection: pl.DataFrame | None = None  # None once stored, and for a reweighting

    @classmethod
    def of(
        cls,
        review: Review,
        weights: Weights,
        wanted: Holdings,
        held: Codes,
        setting: Setting,
        **rest: Any,
    ) -> "Plan":
        codes = union(wanted.codes, held)
        kept = among(codes, wanted.codes)

        def spread(values: Any, blank: Any) -> np.ndarray:
            column = np.full(len(codes), blank, dtype=object if blank == "" else np.float64)
            column[kept] = values
            return column

        prices = setting.market.prices
        return cls(
            review,
            Holdings(codes, spread(wanted.shares, 0.0), spread(wanted.capping, 1.0)),
            spread(weights.weights, 0.0),
            spread(weights.uncapped, 0.0),
            spread(weights.binding, "").tolist(),
            prices.closes[prices.row(review.price), codes],
            among(codes, held),
            **rest,
        )

    @classmethod
    def read(cls, entry: dict[str, Any], rows: pl.DataFrame, codes: Codes) -> "Plan":
        """From its entry in the manifest and its rows of the targets table."""
        dates = {name: date.fromisoformat(entry[f"{name}_date"]) for name in _DATES}
        return cls(
            Review(entry["kind"], has_price_date=entry["has_price_date"], **dates),
            Holdings(codes, rows["index_shares"].to_numpy(), rows["capping_factor"].to_numpy()),
            rows["weight"].to_numpy(),
            rows["uncapped_weight"].to_numpy(),
            rows["binding"].fill_null("").to_list(),
            rows["reference_price"].to_numpy(),
            rows["was_held"].to_numpy(),
            entry["details"],
            tuple(Notice(**notice) for notice in entry["notices"]),
        )

    @property
    def target(self) -> Target:
        return Target(self.review, self.holdings)

    @property
    def constituents(self) -> Codes:
        return self.holdings.codes[self.holdings.shares > 0]

    def entry(self, as_of: date) -> dict[str, Any]:
        review = self.review
        return {
            "kind": review.kind,
            **{f"{name}_date": getattr(review, name).isoformat() for name in _DATES},
            "has_price_date": review.has_price_date,
            "proforma_as_of": min(as_of, review.effective).isoformat(),
            "details": self.details,
            "notices": [notice._asdict() for notice in self.notices],
        }

    def rows(self, securities: Securities) -> pl.DataFrame:
        codes = self.holdings.codes
        return pl.DataFrame(
            {
                "effective_date": np.full(len(codes), np.datetime64(self.review.effective)),
                "security_id": securities.ids_of(codes),
                "weight": self.weights,
                "uncapped_weight": self.uncapped,
                "binding": binding_column(self.binding),
                "index_shares": self.holdings.shares,
                "capping_factor": self.holdings.capping,
                "reference_price": self.prices,
                "was_held": self.was_held,
            },
            nan_to_null=True,
        )

    def proforma(
        self, index_id: str, day: date, setting: Setting, notices: Notices
    ) -> pl.DataFrame:
        """As it stands on the day: after splits and rights, and without those who have left."""
        review, securities = self.review, setting.market.securities
        holdings, price_factors = self.target.as_of(day, setting)
        held = holdings.shares > 0
        weights = self.weights * held
        if (gone := (self.weights > 0) & ~held).any():
            names = some_of(securities.ids.gather(holdings.codes[gone]))
            notices.note(f"{names} left before {review.effective}, and the rest are scaled up")
            weights = weights / (weights.sum() or 1.0)
        shown = held | self.was_held
        codes, count = holdings.codes[shown], int(shown.sum())
        columns = ("security_id", "name", "country", "sector", "currency")
        return pl.DataFrame(
            {
                "index": pl.Series([index_id] * count, dtype=pl.String),
                "effective_date": np.full(count, np.datetime64(review.effective)),
                **securities.described(codes, review.price, *columns).to_dict(),
                "weight": weights[shown],
                "index_shares": holdings.shares[shown],
                "reference_price": (self.prices * price_factors)[shown],
                "change": _CHANGES[np.where(held, self.was_held, 2)[shown]],
            },
            nan_to_null=True,
        )


_DATES = ("reference", "price", "effective", "fundamentals")
_CHANGES = pl.Series(["add", "keep", "drop"])


def binding_column(binding: list[str]) -> pl.Series:
    return pl.Series([text or None for text in binding], dtype=pl.String)

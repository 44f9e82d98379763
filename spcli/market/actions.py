"""Corporate actions, as the table gives them."""

from bisect import bisect_right
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import NamedTuple

import numpy as np
import polars as pl

from spcli.arrays import Codes, Floats, Texts
from spcli.days import Days
from spcli.errors import DataError
from spcli.market.dated import DatedRows, texts
from spcli.market.schema import ACTION_TYPES, TABLES
from spcli.market.securities import Securities
from spcli.market.validation import describe
from spcli.sets import among


@dataclass(frozen=True)
class Action:
    """Any action but a regular dividend: it changes a price, a share count or the membership."""

    ex_date: date
    code: int
    type: str
    amount: float | None = None
    ratio: float | None = None
    other: int | None = None
    currency: str | None = None  # of the amount, where it is not the security's
    announced: date | None = None

    @property
    def ends_listing(self) -> bool:
        return self.type in ("merger", "delisting", "committee_removal")

    @property
    def has_final_price(self) -> bool:
        """The stock is valued at `amount` on the ex-date, and leaves after that close."""
        return self.ends_listing and self.type != "merger" and self.amount is not None

    @property
    def order(self) -> tuple[date, int, int]:
        return self.ex_date, ACTION_TYPES.index(self.type), self.code


class Dividends(NamedTuple):
    """Regular dividends, in order of ex-date. They are many, so they stay in arrays."""

    ex_dates: Days
    codes: Codes
    amounts: Floats
    currencies: Texts  # "" for the security's own

    def between(self, after: date, through: date, codes: Codes) -> "Dividends":
        bounds = np.array([after, through], dtype="datetime64[D]")
        first, last = self.ex_dates.searchsorted(bounds, side="right")
        rows = first + np.flatnonzero(among(self.codes[first:last], codes))
        return Dividends(
            self.ex_dates[rows], self.codes[rows], self.amounts[rows], self.currencies[rows]
        )


class Actions:
    def __init__(self, table: pl.DataFrame, securities: Securities, place: str) -> None:
        self.place = place
        table = table.with_columns(code=securities.known_codes(table, "actions", place))
        is_dividend = table["type"] == "dividend"
        paid = table["ex_date", "code", "amount", "currency"].filter(is_dividend)
        table = table.filter(~is_dividend).with_columns(
            other=securities.code_of(pl.col("other_id"))
        )
        # An acquirer may be a stranger, but a spun-off company has to be priced.
        orphans = table.filter((pl.col("type") == "spin_off") & pl.col("other").is_null())
        if len(orphans):
            cause = "the new company {other_id} is not in the securities table. Add it."
            raise DataError(*describe(orphans, TABLES["actions"], place, cause))
        paid = paid.sort("ex_date", maintain_order=True)
        self.dividends = Dividends(
            paid["ex_date"].to_numpy(),
            paid["code"].to_numpy(),
            paid["amount"].to_numpy(),
            texts(paid["currency"]),
        )
        rows = table.select(list(Action.__dataclass_fields__)).iter_rows()
        self.events = sorted((Action(*row) for row in rows), key=lambda action: action.order)
        self._ex_dates = [action.ex_date for action in self.events]

    def between(self, after: date, through: date) -> list[Action]:
        first, last = (bisect_right(self._ex_dates, day) for day in (after, through))
        return self.events[first:last]

    def currencies(self, codes: Codes, through: date) -> set[str]:
        """Those that the securities have paid in, where an action names one."""
        paid, events = (
            self.dividends.between(date.min, through, codes),
            self.between(date.min, through),
        )
        named = {action.currency for action in events if action.currency and action.code in codes}
        return named | set(paid.currencies[paid.currencies != ""].tolist())

    def split_factor(self, codes: Codes, after: date | Days, through: date | Days) -> Floats:
        """New shares on `through` for each share held on `after`."""
        rows, running = self._splits
        return running[rows.latest(codes, through)] / running[rows.latest(codes, after)]

    @cached_property
    def endings(self) -> list[Action]:
        return [action for action in self.events if action.ends_listing]

    @cached_property
    def _splits(self) -> tuple[DatedRows, Floats]:
        splits = sorted((a.code, a.ex_date, a.ratio) for a in self.events if a.type == "split")
        schema = {"code": pl.Int64, "day": pl.Date, "ratio": pl.Float64}
        table = pl.DataFrame(splits, schema=schema, orient="row")
        running = table.select(pl.col("ratio").cum_prod().over("code")).to_series().to_numpy()
        # Row -1, before any split, finds the 1 at the end.
        return DatedRows(table["code"].to_numpy(), table["day"].to_numpy()), np.append(running, 1.0)

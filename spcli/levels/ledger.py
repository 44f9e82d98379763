"""An index's history as it grows. A backtest and a night both come down to `advance`."""

from collections.abc import Sequence
from datetime import date

import numpy as np
import polars as pl

from spcli.days import as_days
from spcli.levels.book import NOTHING, Book
from spcli.levels.opening import DivisorChange, Opening
from spcli.levels.positions import Positions
from spcli.levels.target import Target
from spcli.levels.upkeep import Setting
from spcli.levels.valuation import Stretch, value_stretch

Finding = tuple[date, int, str, str]  # day, security, kind and detail
_MOST_DAYS_AT_ONCE = 400  # bounds the memory of a stretch


class Ledger:
    def __init__(
        self,
        setting: Setting,
        book: Book,
        positions: Positions,
        valuations: pl.DataFrame | None = None,
        changes: Sequence[DivisorChange] = (),
    ) -> None:
        self.setting, self.book, self.positions = setting, book, positions
        self.changes = list(changes)
        self.findings: list[Finding] = []  # those of this run alone
        self._valuations = valuations
        self._pending: list[dict[str, np.ndarray]] = []
        self.start: date = book.day if valuations is None else valuations["date"][0]

    @classmethod
    def launch(cls, setting: Setting, target: Target, base_value: float) -> "Ledger":
        """A history of one day: the close at which its first rebalance is effective."""
        day, base_value = target.review.effective, float(base_value)
        holdings = target.as_of(day, setting)[0]
        holdings = holdings.where(holdings.shares > 0)
        closes, rates = setting.quotes(holdings.codes, day)
        book = Book(day, holdings, closes, rates, 0.0, base_value).redivided()
        ledger = cls(setting, book, Positions())
        ledger.positions.record(day, NOTHING, holdings)
        columns = value_stretch(book, as_days(day), (), setting).columns()
        ledger._pending.append(columns | {"level": np.array([base_value])})
        return ledger

    def advance(self, through: date, targets: Sequence[Target]) -> None:
        """Through each calculation day up to `through`, opening only where something may change."""
        setting = self.setting
        while len(days := setting.calendar.calculation.between(self.book.day, through)):
            opening = self.open(days[0].item(), targets)
            opened = opening.book
            until = opening.next_change_day(targets, through)
            days = days[days < np.datetime64(until)][:_MOST_DAYS_AT_ONCE]
            stretch = value_stretch(opened, days, opening.share_factors, setting)
            columns = stretch.columns()
            self.positions.record(opening.day, self.book.holdings, opened.holdings)
            self.changes += opening.changes
            self._pending.append(columns)
            self._note_findings(stretch)
            self.book = stretch.closing(float(columns["level"][-1]))

    def open(self, day: date, targets: Sequence[Target]) -> Opening:
        later = [target for target in targets if target.review.effective > self.start]
        return Opening(self.book, day, later, self.setting)

    @property
    def valuations(self) -> pl.DataFrame:
        """A row per day, with a `rate_` column from the index's currency to each of its others."""
        if self._pending:
            market, (own, *others) = self.setting.market, self.setting.currencies
            new = {
                name: np.concatenate([c[name] for c in self._pending]) for name in self._pending[0]
            }
            for other in others:
                new[f"rate_{other}"] = market.rates.rate(
                    own, other, new["date"], self.setting.fixing
                )
            earlier = [] if self._valuations is None else [self._valuations]
            self._valuations = pl.concat(
                [*earlier, pl.DataFrame(new, nan_to_null=True)], how="diagonal"
            )
            self._pending = []
        assert self._valuations is not None
        return self._valuations

    def _note_findings(self, stretch: Stretch) -> None:
        rows, columns = np.nonzero(stretch.carried)
        days, codes = stretch.days[rows].tolist(), stretch.opening.holdings.codes[columns].tolist()
        closes = stretch.closes[rows, columns].tolist()
        for day, code, close in zip(days, codes, closes, strict=True):
            self.findings.append((day, code, "no_close", f"stale price, carried at {close:g}"))
        paid = stretch.payouts
        for i in np.flatnonzero(np.isnan(paid.withheld)):
            detail = "its country has no withholding rate, so NTR takes the whole dividend"
            day = stretch.days[paid.rows[i]].item()
            self.findings.append((day, int(paid.codes[i]), "no_withholding_rate", detail))

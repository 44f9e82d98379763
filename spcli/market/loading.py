"""Reading the prices and adjusting them: all at once, or no further back than a run looks."""

from datetime import date
from typing import TYPE_CHECKING

import numpy as np

from spcli.days import DAY
from spcli.market.adjustments import Adjustments
from spcli.market.checkpoints import Checkpoints
from spcli.market.price_rows import PriceRows
from spcli.market.prices import Checkpoint, Prices

if TYPE_CHECKING:
    from spcli.market.market import Market


class LoadedPrices:
    def __init__(self, market: "Market", lazily: bool) -> None:
        self._market, self._checkpoints = market, None
        folder, securities = market.folder, market.securities
        if lazily and (parts := folder.parts("prices")):
            self._checkpoints = Checkpoints(parts, securities, self._adjusted_by)
        rows, since, first = self._read(date.max)
        self.prices = Prices(folder, securities, first, rows.last)
        self.adjustments = Adjustments(market.actions, self.prices, securities, market.rates)
        self.prices.read_back_to = lambda day: self._fill(*self._read(day)[:2])
        self._fill(rows, since)

    def _read(self, day: date) -> tuple[PriceRows, Checkpoint, date]:
        """Rows that cover the day, the checkpoint before them, and the first day of the data."""
        folder, securities = self._market.folder, self._market.securities
        if self._checkpoints and (found := self._checkpoints.latest(day)):
            cut, since = found
            rows = PriceRows(folder, self._checkpoints.scan_after(cut), securities)
            return rows, since, cut - DAY * (since.row - 1)
        rows = PriceRows(folder, folder.scan("prices"), securities)
        return rows, Checkpoint.empty(len(securities)), rows.first

    def _fill(self, rows: PriceRows, since: Checkpoint) -> None:
        self.prices.fill(rows, since)
        self.adjustments.apply()
        if self._checkpoints:
            self._checkpoints.renew(self.prices, self.adjustments.is_settled)

    def _adjusted_by(self, day: date) -> list[object]:
        market = self._market
        changes = [c for c in market.securities.currency_changes if c.day <= day]
        converted = [a for a in market.actions.between(date.min, day) if a.currency or a.other]
        codes = [code for a in converted for code in (a.code, a.other) if code is not None]
        tables = ("actions", "fx") if changes or converted else ("actions",)
        return [
            [(market.securities.id(c.code), c.day, c.old, c.new) for c in changes],
            market.securities.attribute("currency", np.array(codes, np.intp), day).tolist(),
            *(market.digests.total(table, day) for table in tables),
        ]

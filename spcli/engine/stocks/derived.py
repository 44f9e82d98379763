"""The series that an index of stocks publishes, from its standard ones."""

from datetime import date
from typing import Any

import numpy as np
import polars as pl

from spcli.arrays import Bools
from spcli.calendar.business import BusinessDays
from spcli.days import Days
from spcli.engine.files import LEVELS
from spcli.engine.series.derivation import Assets
from spcli.engine.series.variants import Variants, beside
from spcli.engine.stocks.chronicle import Chronicler
from spcli.engine.stocks.closures import without_level, without_rebalance
from spcli.engine.stocks.history import History
from spcli.levels.series import level_table
from spcli.levels.transit import book_on
from spcli.market.fx import major_unit
from spcli.notices import Notices
from spcli.sets import distinct


class Stocks(Assets):
    """An underlying whose holdings are known."""

    def __init__(self, index: Chronicler[Any], history: History) -> None:
        super().__init__(index, index.setting.currencies[0])
        self._stocks, self._history, self.fixing = index, history, index.setting.fixing
        self._weights: dict[date, dict[str, float]] = {}

    def currency_weights(self, day: date) -> dict[str, float]:
        """At the close, by the currency that each stock is quoted in."""
        if day not in self._weights:
            book = book_on(day, self._history.ledger.positions, self._stocks.setting)
            quoted = self.index.market.securities.attribute("currency", book.holdings.codes, day)
            held = np.array([major_unit(currency)[0] for currency in quoted.tolist()])
            values, whole = book.values, book.value
            self._weights[day] = {
                currency: float(values[held == currency].sum() / whole)
                for currency in distinct(held[values > 0]).tolist()
            }
        return self._weights[day]

    def business_days(self) -> BusinessDays:
        return self._stocks.calendar.for_rules

    def untraded(self, days: Days) -> Bools:
        return without_rebalance(self._stocks, self._history, days)


def with_derived(
    index: Chronicler[Any], history: History, levels: pl.DataFrame, notices: Notices
) -> pl.DataFrame:
    rules, valuations = index.definition.rules, history.ledger.valuations
    days = valuations["date"]
    skipped = days.filter(without_level(index, history, days.to_numpy()))
    published = ~pl.col("date").is_in(skipped.to_list())
    if len(skipped):
        levels = levels.filter(published)
    if not rules.derived:
        return levels
    standard = levels
    if rules.base.date and rules.base.date > history.start:  # rescaled on the night of that date
        undated = rules.base.replaced(date=None)
        standard = level_table(index.id, valuations, rules.currencies, undated).filter(published)
    stored = index.archive.table(LEVELS) if history.archive else None
    return beside(levels, Variants(Stocks(index, history), stored, notices).rows(standard))

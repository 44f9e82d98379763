"""An index during the day: its book at the open, valued at the latest prices and rates."""

from dataclasses import dataclass

import numpy as np

from spcli.arrays import Floats, Ints


@dataclass(frozen=True)
class Quoted:
    """Amounts in several currencies, each a place in the list of rates per US dollar."""

    amounts: Floats  # in the major unit
    currencies: Ints

    def in_dollars(self, per_usd: Floats, times: Floats | float = 1.0) -> float:
        worth = self.amounts * times
        # What is worth nothing needs no rate.
        return float(np.where(worth > 0, worth / per_usd[self.currencies], 0.0).sum())


@dataclass(frozen=True)
class LiveSeries:
    currency: str
    return_type: str
    close: float  # the stored level
    rate: int  # the place of its currency among the rates
    opening_value: float  # in its currency, at the stored close's prices and rates
    dividends: Quoted  # those of the day that it reinvests


@dataclass(frozen=True)
class LiveIndex:
    id: str
    shares: Quoted  # a holding's value is its amount times its price
    stocks: Ints  # each holding's place in the list of prices
    opening_prices: Floats
    opening_rates: Floats
    series: list[LiveSeries]

    def levels(self, prices: Floats, per_usd: Floats) -> list[float]:
        """NaN among the prices and rates stands for one that has not ticked."""
        prices = prices[self.stocks]
        prices = np.where(np.isnan(prices), self.opening_prices, prices)
        per_usd = per_usd[: len(self.opening_rates)]  # other indices may follow more
        per_usd = np.where(np.isnan(per_usd), self.opening_rates, per_usd)
        value, levels = self.shares.in_dollars(per_usd, prices), []
        for each in self.series:
            worth = (value + each.dividends.in_dollars(per_usd)) * float(per_usd[each.rate])
            levels.append(
                each.close * worth / each.opening_value if each.opening_value else each.close
            )
        return levels

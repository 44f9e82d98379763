"""The low volatility backtest in vectorbt. Prints the total return."""

import sys
from pathlib import Path

import vectorbt
from low_volatility import prices_and_targets

prices, targets = prices_and_targets(Path(sys.argv[1]))
portfolio = vectorbt.Portfolio.from_orders(
    prices,
    targets.fillna(0).reindex(prices.index),
    size_type="targetpercent",
    group_by=True,
    cash_sharing=True,
    call_seq="auto",  # sell before buying
)
print(portfolio.total_return())

"""The low volatility backtest in bt. Prints the total return."""

import sys
from pathlib import Path

import bt
from low_volatility import prices_and_targets

prices, targets = prices_and_targets(Path(sys.argv[1]))
strategy = bt.Strategy("low volatility", [bt.algos.WeighTarget(targets), bt.algos.Rebalance()])
backtest = bt.Backtest(strategy, prices, integer_positions=False, progress_bar=False)
backtest.run()
levels = backtest.strategy.prices
print(levels.iloc[-1] / levels.iloc[0] - 1)

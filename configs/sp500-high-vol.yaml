extends: factor-quintile/high-volatility
name: S&P 500 Volatility - Highest Quintile
universe: sp500
select: {count: 100}
base: {date: 1990-11-16, value: 100}

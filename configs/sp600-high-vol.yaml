extends: factor-quintile/high-volatility
name: S&P SmallCap 600 Volatility - Highest Quintile
universe: sp600
select: {count: 120}
base: {date: 1995-02-17, value: 100}

extends: factor-quintile/high-volatility
name: S&P MidCap 400 Volatility - Highest Quintile
universe: sp400
select: {count: 80}
base: {date: 1991-11-15, value: 100}

extends: factor-quintile/low-momentum
name: S&P 500 Momentum - Lowest Quintile
universe: sp500
base: {date: 1994-09-16, value: 100}

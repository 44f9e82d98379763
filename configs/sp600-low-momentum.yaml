extends: factor-quintile/low-momentum
name: S&P SmallCap 600 Momentum - Lowest Quintile
universe: sp600
base: {date: 1995-03-17, value: 100}

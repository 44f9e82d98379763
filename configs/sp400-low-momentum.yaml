extends: factor-quintile/low-momentum
name: S&P MidCap 400 Momentum - Lowest Quintile
universe: sp400
base: {date: 1991-09-20, value: 100}

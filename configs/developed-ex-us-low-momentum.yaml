extends: factor-quintile/low-momentum
name: S&P Developed Ex-U.S. Momentum - Lowest Quintile
universe: developed-ex-us-lmc
screens:
  liquidity: {measure: mdvt, months: 6, currency: USD, min: 3_000_000, current_min: 2_500_000}
base: {date: 1994-09-16, value: 1000}

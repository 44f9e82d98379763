extends: factor-quintile/low-value
name: S&P Developed Ex-U.S. Enhanced Value - Lowest Quintile
universe: developed-ex-us-lmc
screens:
  liquidity: {measure: mdvt, months: 6, currency: USD, min: 3_000_000, current_min: 2_500_000}
select: {share: {fraction: 0.20}}
weight:
  group_caps: {country: 0.40}
base: {date: 1999-12-17, value: 1000}

extends: factor-quintile/high-volatility
name: S&P Developed Ex-U.S. Volatility - Highest Quintile
universe: developed-ex-us-lmc
schedule: {months: [3, 6, 9, 12]}
screens:
  liquidity: {measure: mdvt, months: 6, currency: USD, min: 3_000_000, current_min: 2_500_000}
select: {share: {fraction: 0.20}, buffer: {enter: 0.8, stay: 1.2}}
weight:
  floor: 0.0005
  cap: 0.05
  market_multiple: {times: 20, of: eligible}
  group_caps: {sector: 0.40, country: 0.40}
  relax: {order: [cap, sector, country, market_multiple], step: 0.01, multiple_step: 1}
base: {date: 1993-03-19, value: 1000}
history:
  - until: 2001-01-01
    note: The liquidity bars were lower
    screens: {liquidity: {min: 2_000_000, current_min: 1_500_000}}

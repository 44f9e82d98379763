extends: low-volatility/regional
name: S&P Developed Asia Low Volatility
universe: asia-pacific-lmc
screens:
  liquidity: {measure: advt, months: 3, currency: USD, min: 3_000_000, current_min: 2_500_000}
select: {count: 150, buffer: {enter: 0.8, stay: 1.2}}
base: {date: 2003-12-19, value: 100}
history:
  - until: 2015-12-18
    note: Constituents had no lower liquidity bar
    screens: {liquidity: {current_min: null}}

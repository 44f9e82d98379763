extends: low-volatility/regional
name: S&P Global Low Volatility
universe: global-lmc
screens:
  listing:
    developed_only:
      restricted_markets: {countries: [CN, IN]}
  liquidity: {measure: advt, months: 3, currency: USD, min: 3_000_000, current_min: 2_500_000}
select: {count: 300, buffer: {enter: 0.8, stay: 1.2}}
base: {date: 1995-03-17, value: 1000}

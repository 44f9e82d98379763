extends: low-volatility/regional
name: S&P/ASX 200 Low Volatility
universe: asx-200
screens:
  designated_listing: false
  liquidity: {measure: advt, months: 3, currency: AUD, min: 2_000_000, current_min: 1_500_000}
select: {count: 40, buffer: {enter: 0.8, stay: 1.2}}
fixing: sydney
currencies: [USD, AUD]
base: {date: 2000-06-16, value: 100}

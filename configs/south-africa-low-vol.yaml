extends: low-volatility/regional
name: S&P South Africa Low Volatility
universe: south-africa-composite
screens:
  liquidity: {measure: mdvt, months: 6, currency: ZAR, min: 10_000_000, current_min: 8_000_000}
select: {count: 40, buffer: {enter: 0.8, stay: 1.2}}
currencies: [USD, ZAR]
base: {date: 2008-09-19, value: 1000}
history:
  - until: 2018-08-10
    note: Liquidity was a three-month average, and there were no buffers
    screens: {liquidity: {measure: advt, months: 3, current_min: null}}
    select: {buffer: null}

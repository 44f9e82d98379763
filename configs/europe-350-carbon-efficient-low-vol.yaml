extends: low-volatility/regional
name: S&P Europe 350 Carbon Efficient Select Low Volatility
universe: europe-350-carbon-efficient-select
schedule: {months: [1, 4, 7, 10]}
screens:
  size: {currency: USD, min: 2_500_000_000}
  liquidity: {measure: advt, months: 3, currency: EUR, min: 7_000_000, current_min: 5_600_000}
select: {count: 50, buffer: {enter: 0.8, stay: 1.2}}
currencies: [USD, EUR]
base: {date: 2009-01-16, value: 1000}
history:
  - until: 2018-08-10
    note: Constituents had no lower liquidity bar
    screens: {liquidity: {current_min: null}}

extends: low-volatility/regional
name: S&P Southern Europe Low Volatility
universe: [italy-bmi, portugal-bmi, spain-bmi]
screens:
  listing: {foreign: never}
  liquidity: {measure: advt, months: 3, currency: EUR, min: 5_000_000, current_min: 4_000_000}
select: {count: 25}
currencies: [USD, EUR]
base: {date: 1999-12-17, value: 100}
history:
  - until: 2018-08-10
    note: Constituents had no lower liquidity bar
    screens: {liquidity: {current_min: null}}

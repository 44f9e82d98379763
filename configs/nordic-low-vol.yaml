extends: low-volatility/regional
name: S&P Nordic Low Volatility
universe: nordic-bmi
screens:
  listing: {foreign: never}
  liquidity: {measure: advt, months: 3, currency: USD, min: 1_500_000, current_min: 1_200_000}
select: {count: 30}
currencies: [USD, EUR, SEK]
base: {date: 2002-12-20, value: 1000}
history:
  - until: 2018-08-10
    note: Constituents had no lower liquidity bar
    screens: {liquidity: {current_min: null}}

extends: low-volatility/regional
name: S&P EPAC Ex. Korea Low Volatility
universe: epac-ex-korea-lmc
screens:
  liquidity: {measure: advt, months: 3, currency: USD, min: 3_000_000, current_min: 2_500_000}
select: {count: 200, buffer: {enter: 0.8, stay: 1.2}}
currencies: [USD, CAD]
base: {date: 1990-03-16, value: 100}
history:
  - until: 2005-01-01
    note: Half as many stocks, and no liquidity bar
    screens: {liquidity: null}
    select: {count: 100}
derived:
  hedged:
    hedge: {reset: monthly, sized_a_day_early_from: 2015-03-01}
    currencies: [USD, CAD]
    base: {date: 2002-11-29, value: 100}

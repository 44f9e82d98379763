extends: low-volatility/regional
name: S&P Japan 500 Low Volatility
universe: japan-500
screens:
  designated_listing: false
  liquidity: {measure: advt, months: 3, currency: JPY, min: 300_000_000, current_min: 250_000_000}
select: {count: 100, buffer: {enter: 0.8, stay: 1.2}}
fixing: sydney
currencies: [USD, JPY]
base: {date: 1993-03-19, value: 100}
derived:
  hedged:
    hedge: {reset: monthly, sized_a_day_early_from: 2015-03-01}
    currencies: USD
    base: {date: 1993-03-31, value: 100}

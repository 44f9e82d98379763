extends: low-volatility/americas
name: S&P 500 Low Volatility
universe: sp500
select: {count: 100}
currencies: [USD, EUR, SEK]
base: {date: 1990-11-16, value: 1000}
history:
  - until: 2020-04-29
    note: Index shares came from the closes of the second Friday
    schedule: {price: second friday}
derived:
  hedged:
    hedge: {reset: monthly, sized_a_day_early_from: 2015-03-01}
    currencies: [CAD, EUR]
    base: {date: 2002-11-29, value: 1000}

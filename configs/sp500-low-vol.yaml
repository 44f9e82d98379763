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

extends: low-volatility/regional
name: S&P Europe 350 Low Volatility
universe: europe-350
select: {count: 100}
currencies: [USD, EUR]
base: {date: 1998-03-20, value: 1000}

extends: low-volatility/saudi
name: S&P Saudi Arabia Low Volatility
universe: saudi-arabia
currencies: [USD, SAR]
base: {date: 2008-12-21, value: 100}

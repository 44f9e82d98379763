extends: low-volatility/saudi
name: S&P Saudi Arabia Shariah Low Volatility
universe: saudi-arabia-shariah
currencies: [USD, SAR]
base: {date: 2008-12-21, value: 100}

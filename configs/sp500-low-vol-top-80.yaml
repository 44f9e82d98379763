extends: low-volatility/americas
name: S&P 500 Low Volatility Top 80%
universe: sp500
select: {count: 400}
base: {date: 1990-11-16, value: 1000}

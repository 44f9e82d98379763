extends: low-volatility/gulf
name: S&P GCC Composite Low Volatility Shariah
universe: gcc-composite-shariah
base: {date: 2008-12-21, value: 100}

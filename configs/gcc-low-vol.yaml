extends: low-volatility/gulf
name: S&P GCC Composite Low Volatility
universe: gcc-composite
base: {date: 2008-12-21, value: 100}

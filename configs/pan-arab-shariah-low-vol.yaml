extends: low-volatility/gulf
name: S&P Pan Arab Composite LargeMidCap Shariah Low Volatility
universe: pan-arab-lmc-shariah
weight:
  group_caps: {sector: 0.50}
base: {date: 2008-12-21, value: 1000}

extends: low-volatility/gulf
name: S&P Pan Arab Composite LargeMidCap Low Volatility
universe: pan-arab-lmc
weight:
  group_caps: {sector: 0.50}
base: {date: 2008-12-21, value: 1000}

extends: low-volatility/americas
name: S&P SmallCap 600 Low Volatility
universe: sp600
select: {count: 120}
base: {date: 1995-02-17, value: 100}
history:
  - until: 2020-04-29
    note: Index shares came from the closes of the second Friday
    schedule: {price: second friday}

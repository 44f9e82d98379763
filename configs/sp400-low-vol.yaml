extends: low-volatility/americas
name: S&P MidCap 400 Low Volatility
universe: sp400
select: {count: 80}
base: {date: 1991-08-16, value: 100}
history:
  - until: 2020-04-29
    note: Index shares came from the closes of the second Friday
    schedule: {price: second friday}

# What every frontier index that picks its own stocks shares.
extends: frontier/market-cap
screens:
  exclude:
    security_types: [preferred_fixed, fund, partnership, convertible, warrant]
  listed_for: {months: 3}
select: {highest: fmc}
weight: {by: fmc}
history:
  - until: 2018-06-15
    note: An IPO needed no trading history
    screens: {listed_for: null}

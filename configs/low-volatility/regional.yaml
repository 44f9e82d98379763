# Every low volatility index outside the Americas.
extends: low-volatility/family
volatility: {months: 12}
screens:
  positive_float: true
  listed_for: {months: 12}

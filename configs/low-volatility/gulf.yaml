# The Saudi rules, over several countries.
extends: low-volatility/saudi
select:
  coverage: {each_country: true}
weight:
  cap: 0.05
  group_caps: {country: 0.60}

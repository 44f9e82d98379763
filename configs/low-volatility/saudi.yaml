extends: low-volatility/regional
calendar: {sundays: true}
schedule: {effective: sunday after third friday}
screens:
  liquidity: {measure: mdvt, months: 6, currency: USD, min: 1_000_000, current_min: 500_000}
select:  # the largest of the three
  count: 30
  share: {fraction: 0.20, of: universe}
  coverage: {target: 0.50}
weight:
  floor: 0.0005
  cap: 0.08
  cap_at_least_universe_weight: true
  market_multiple: {times: 20, of: universe}
  liquidity_multiple: {times: 4, months: 6, max_ratio: 20}
  group_caps: {sector: 0.40}
  relax:
    order: [cap, sector, country, market_multiple, liquidity_multiple]
    step: 0.01
    multiple_step: 1

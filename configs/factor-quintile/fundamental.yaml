# What the value and quality indices share.
methodology: factor-quintile
schedule:
  months: [6, 12]
  fundamentals: 5 weeks before effective
  reference: last business day of previous month
  price: wednesday before second friday
  effective: third friday
screens:
  designated_listing: true
score: {winsorise: 0.025, clip: 4}  # inferred
select:
  lowest: score
  buffer: {enter: 0.8, stay: 1.2}
weight:
  by: fmc_times_inverted_score
  floor: 0.0005
  cap: 0.05
  market_multiple: {times: 20, of: universe}
  group_caps: {sector: 0.40}
  relax: {order: [cap, sector, country, market_multiple], step: 0.01, multiple_step: 1}

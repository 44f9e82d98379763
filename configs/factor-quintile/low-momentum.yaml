methodology: factor-quintile
pro_forma_universe: {at: effective_close}
schedule:
  months: [3, 9]
  reference: last business day of previous month
  price: reference
  effective: third friday
score:
  ratios: momentum
  clip: 3  # inferred, as are the span and the days to seek a close
  momentum: {from_months: 14, short_from_months: 11, to_months: 2, seek_days: 10, min_days_traded: 150}
select:
  lowest: score
  share: {fraction: 0.20, round: up}
  buffer: {enter: 0.16, stay: 0.24, of: eligible}
weight:
  by: fmc_times_inverted_score
  cap: 0.09
  market_multiple: {times: 3, of: selected}

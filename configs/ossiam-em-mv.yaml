extends: ossiam/series
name: Ossiam Emerging Markets Minimum Variance
universe: ifci
pro_forma_universe: {at: next_open, months: 9}
base: {date: 2011-09-16, value: 100, first_date: 2001-04-30}

calendar:
  exchanges: [XBOM, XHKG, XTAI, XSHG, XKRX, BVMF]  # Shenzhen keeps Shanghai's holidays
  open: all
  roll: following
schedule:
  months: [3, 9]
  reference: monday before second friday  # the observation date
  price: monday before third friday
  effective: third friday
reweighting:
  months: [1, 2, 4, 5, 6, 7, 8, 10, 11, 12]
  reference: second friday
  price: monday before third friday
  effective: third friday
  reset: {country: IN, above: 0.18, to: 0.15}
  also_on: 2020-12-29

screens:
  capacity: {coverage: 0.85, buffer: 0.03}  # W, U
  one_listing: most_liquid
  most_liquid: {days: 125, max_missing: 0.20, count: 400, buffer: 50}  # Tv, p, M, B
  price_history: {max_missing: 0.10, max_zero_returns: 0.40}  # q, Z
select: {highest: liquidity}

weight:
  by: minimum_variance
  minimum_variance:
    returns: 500  # Ts
    lead_lag_weight: 0.6666666666666666  # two thirds
    country_series: [ifci-XX, bmi-XX]
    diversification: 80  # H
    cut_off: 0.001  # wtol
  cap: 0.035
  group_caps: {sector: 0.20, country: 0.20}
  country_caps: {IN: 0.15}
  relax: {together: [sector, country], step: 0.01}

history:
  - until: 2020-12-29
    note: India had the cap of any other country, and no monthly check
    weight: {country_caps: null}
    reweighting: null
  - until: 2008-11-01
    note: The rebalances fell in May and November
    schedule: {months: [5, 11]}

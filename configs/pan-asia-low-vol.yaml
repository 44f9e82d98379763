extends: low-volatility/regional
name: S&P Pan Asia Low Volatility
universe: pan-asia-ex-nz-lmc
schedule: {months: [2, 5, 8, 11]}
screens:
  listing:
    developed_only:
      restricted_markets: {countries: [CN, IN, RU]}
  liquidity: {measure: advt, months: 3, currency: USD, min: 5_000_000, current_min: 4_000_000}
select:
  count: 50
  buffer: {enter: 0, stay: 0.20, of: eligible}
  max_per: {sector: 15, country: 10}
weight: {floor: 0.0005, cap: 0.03, group_caps: {country: 0.20}}
currencies: [USD, EUR, SEK]
base: {date: 1999-11-19, value: 1000}
no_rebalance_if_closed: 0.15  # for risk control on this index
history:
  - until: 2015-06-23
    note: There was no level on a day when a tenth of the weight was on holiday
    no_level_if_closed: 0.10

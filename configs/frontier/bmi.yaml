# The stock-level rules of the Frontier BMI and of each country index.
extends: frontier/family
universe: {whole_calendar: true}  # a country keeps the dates of the whole
schedule:
  months: 3
  reference: last business day of 2 months before
  effective: third friday
share_updates:
  months: [6, 9, 12]
  reference: 5 weeks before third friday
  effective: third friday
  ipo_months: 12
screens:
  listing:
    foreign: developed_if_only_listing
    developed_only:
      capital_controls: {countries: AR}
  foreign_room: {countries: [OM, VN], min: 0.10, current_min: 0.05}
select:
  tiers:
    currency: USD
    coverage: 0.80
    current_fraction: 0.50
    levels:
      - market_above: 20_000_000_000
        min_fmc: 100_000_000
        min_value_traded: 35_000_000
        min_days_traded: 120
        thin_value_traded: 1_000_000
      - market_from: 10_000_000_000
        min_fmc: 100_000_000
        min_value_traded: 10_000_000
        min_days_traded: 91
        thin_value_traded: 1_000_000
      - market_from: 0
        min_fmc: 10_000_000
        min_value_traded: 5_000_000
        min_days_traded: 60
        days_suffice: true
        thin_days_traded: 20
history:
  - until: 2020-06-19
    note: Local listings in Argentina were eligible
    screens: {listing: {developed_only: null}}

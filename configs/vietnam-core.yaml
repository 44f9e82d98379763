extends: frontier/family
name: S&P Vietnam Core
universe: vietnam-bmi
schedule:
  months: 3
  reference: third friday of previous month
  price: wednesday before second friday
  effective: third friday
reweighting:
  months: [6, 9, 12]
  reference: wednesday before second friday
  price: reference
  effective: third friday
screens:
  liquidity: {measure: mdvt, months: 6, currency: VND, min: 25_000_000_000, current_min: 20_000_000_000}
select:
  count: 30
  coverage: {target: 0.90, enter: 0.87, stay: 0.93}
weight: {cap: 0.15, cap_per: company}
fixing: sydney
currencies: [USD, VND]

extends: frontier/africa
name: S&P Africa 40
universe:
  - {of: frontier-bmi, countries: [EG, GH, KE, MA, NG, ZA, TN]}
  - {of: global-bmi, countries: [EG, GH, KE, MA, NG, ZA, TN]}
  - nigeria-bmi
  - {of: frontier-bmi, regions: africa, developed_listings: true}
  - {of: global-bmi, regions: africa, developed_listings: true}
  - africa-offshore
schedule:
  months: [6, 12]
  reference: third friday of previous month
  price: wednesday before second friday
  effective: third friday
screens:
  size: {currency: USD, min: 100_000_000}
select: {count: 40, max_per: {country: 8}}
weight: {cap: 0.08, group_caps: {country: 0.30}}
history:
  - until: 2024-03-15  # the close at which Nigeria left the Frontier BMI
    note: Nigerian stocks came through the Frontier BMI
    universe:
      - {of: frontier-bmi, countries: [EG, GH, KE, MA, NG, ZA, TN]}
      - {of: global-bmi, countries: [EG, GH, KE, MA, NG, ZA, TN]}
      - {of: frontier-bmi, regions: africa, developed_listings: true}
      - {of: global-bmi, regions: africa, developed_listings: true}
      - africa-offshore

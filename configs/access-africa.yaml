extends: frontier/africa
name: S&P Access Africa
universe:
  - {of: south-africa-bmi, exchanges: XJSE}
  - africa-offshore
maintenance: {leavers: hold}
schedule:
  months: [4, 10]
  reference: last business day of previous month
  price: 7 business days before effective
  effective: last business day
screens:
  listing:
    developed_only:
      outside_johannesburg: {everywhere: true, except_exchanges: XJSE}
  size: {currency: USD, min: 200_000_000}
select:
  max_per: {listing_country: 20}
weight: {cap: 0.10, group_caps: {listing_country: 0.30}}

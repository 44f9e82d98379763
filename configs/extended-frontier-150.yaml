extends: [frontier/tradable, frontier/countries]
name: S&P Extended Frontier 150
universe: frontier-listings
schedule:
  months: 4
  reference: last business day of previous month
  price: 7 business days before effective
  effective: last business day
reweighting:
  months: 10
  reference: last business day of previous month
  price: 7 business days before effective
  effective: last business day
  only_if_breached: true
  full_review_on_country_change: true
screens:
  countries: {also: [KH, GE, UA]}  # inferred
  listing:
    foreign: developed
    developed_only:
      restricted_markets: {countries: [AR, KH, GE, UA]}  # inferred
  size: {currency: USD, min: 50_000_000}
  liquidity: {measure: total, months: 6, currency: USD, min: 25_000_000, current_min: 20_000_000}
  one_listing: current_or_most_liquid
select:
  highest: liquidity
  count: 150
  buffer: {enter: 0, stay: 1.2}  # constituents stay down to rank 180
weight: {cap: 0.10, group_caps: {country: 0.15}}
history:
  - until: 2018-04-30
    note: October brought no full review
    reweighting: {full_review_on_country_change: false}
  - until: 2017-05-01
    note: Any eligible constituent could stay
    select: {buffer: {stay: 1, of: eligible}}
  - until: 2024-04-30
    note: Pakistan joined
    screens: {countries: {also: [KH, GE, UA], exclude: [PK]}}
  - until: 2023-10-31
    note: Nigeria left
    screens: {countries: {also: [KH, GE, UA, NG], exclude: [PK]}}
  - until: 2022-04-29
    note: Iceland joined
    screens: {countries: {also: [KH, GE, UA, NG], exclude: [PK, IS]}}
  - until: 2021-06-18
    note: Lebanon left
    screens: {countries: {also: [KH, GE, UA, NG, LB], exclude: [PK, IS]}}
  - until: 2019-09-20
    note: Kuwait left
    screens: {countries: {also: [KH, GE, UA, NG, LB, KW], exclude: [PK, IS]}}
  - until: 2017-09-15
    note: Pakistan left
    screens: {countries: {also: [KH, GE, UA, NG, LB, KW], exclude: [IS]}}
  - until: 2015-09-18
    note: Morocco joined
    screens: {countries: {also: [KH, GE, UA, NG, LB, KW], exclude: [IS, MA]}}
  - until: 2014-09-19
    note: Qatar and the UAE left
    screens: {countries: {also: [KH, GE, UA, NG, LB, KW, QA, AE], exclude: [IS, MA]}}
  - until: 2011-09-16
    note: Colombia left
    screens: {countries: {also: [KH, GE, UA, NG, LB, KW, QA, AE, CO], exclude: [IS, MA]}}
  - until: 2010-03-19
    note: Cyprus joined
    screens: {countries: {also: [KH, GE, UA, NG, LB, KW, QA, AE, CO], exclude: [IS, MA, CY]}}
  - until: 2009-12-18
    note: Zambia joined
    screens: {countries: {also: [KH, GE, UA, NG, LB, KW, QA, AE, CO], exclude: [IS, MA, CY, ZM]}}
  - until: 2009-09-18
    note: Argentina joined, and Zimbabwe left
    screens:
      countries: {also: [KH, GE, UA, NG, LB, KW, QA, AE, CO, ZW], exclude: [IS, MA, CY, ZM, AR]}

extends: frontier/tradable
name: S&P Select Frontier
universe: extended-frontier-150
schedule:
  months: [4, 10]
  reference: last business day of previous month
  price: 7 business days before effective
  effective: last business day
screens:
  listing:
    developed_only:
      other_markets:  # inferred, where a country's mark cannot be read
        everywhere: true
        except_countries: [BD, HR, CY, JO, LT, MA, OM, PK, RO, VN, IS]
  size: {currency: USD, min: 100_000_000, current_min: 75_000_000}
  liquidity: {measure: mdvt, months: 3, currency: USD, min: 750_000, current_min: 500_000}
select: {count: 40, max_per: {country: 12}}
weight:
  cap: 0.08
  group_caps: {country: 0.30}
  basket: {size: 100_000_000, currency: USD, months: 3, step: 1_000_000}  # the step is inferred
  relax: {order: basket}
history:
  - until: 2022-10-31
    note: Local listings in Iceland were not eligible
    screens:
      listing:
        developed_only:
          other_markets: {except_countries: [BD, HR, CY, JO, LT, MA, OM, PK, RO, VN]}
  - until: 2019-10-31
    note: Higher liquidity bars, and fewer stocks from one country
    screens: {liquidity: {min: 1_000_000, current_min: 750_000}}
    select: {max_per: {country: 8}}
  - until: 2019-04-30
    note: Liquidity was an average
    screens: {liquidity: {measure: advt}}
  - until: 2016-03-31
    note: Constituents had no lower bars
    screens: {size: {current_min: null}, liquidity: {current_min: null}}

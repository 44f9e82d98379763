extends: low-volatility/regional
name: S&P Emerging Markets Low Volatility Select
universe: emerging-plus-lmc
screens:
  listing:
    developed_only:
      restricted_markets: {countries: [CN, IN, RU]}
      restricted_regions:
        regions: [africa, latin_america, middle_east]
        except_countries: [ZA, SA, KW]
        not_types: adr1
  liquidity: {measure: advt, months: 3, currency: USD, min: 7_000_000, current_min: 6_000_000}
select: {count: 50}
currencies: [USD, EUR, SEK]
base: {date: 1997-09-19, value: 1000}
history:
  - until: 2018-08-10
    note: Constituents had no lower liquidity bar
    screens: {liquidity: {current_min: null}}

extends: low-volatility/regional
name: Dow Jones Islamic Market World Low Volatility 300
universe: dj-islamic-world
screens:
  listing:
    developed_only:
      restricted_markets: {countries: [CN]}
  liquidity: {measure: mdvt, months: 3, currency: USD, min: 3_000_000, current_min: 2_500_000}
select: {count: 300, buffer: {enter: 0.8, stay: 1.2}}
base: {date: 2000-12-15, value: 100}

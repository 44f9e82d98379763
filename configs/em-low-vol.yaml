extends: low-volatility/regional
name: S&P BMI Emerging Markets Low Volatility
universe: emerging-plus-lmc
screens:
  listing:
    developed_only:
      restricted_markets: {countries: [CN, IN, RU]}
  liquidity: {measure: advt, months: 3, currency: USD, min: 3_000_000, current_min: 2_500_000}
select: {count: 200}
base: {date: 1997-09-19, value: 1000}

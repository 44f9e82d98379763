extends: low-volatility/regional
name: S&P Eurozone Low Volatility
universe: eurozone-bmi
screens:
  listing:
    currency: EUR
    countries: [AT, BE, BG, CY, DE, EE, ES, FI, FR, GR, HR, IE, IT, LT, LU, LV, MT, NL, PT, SI, SK]
  liquidity: {measure: advt, months: 3, currency: EUR, min: 3_000_000, current_min: 2_500_000}
select: {count: 80, buffer: {enter: 0.8, stay: 1.2}}
currencies: [USD, EUR]
base: {date: 1999-12-17, value: 100}
derived:
  hedged:
    hedge: {reset: monthly, sized_a_day_early_from: 2015-03-01}
    currencies: USD
    base: {date: 2002-11-29, value: 100}

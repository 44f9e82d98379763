extends: low-volatility/regional
name: S&P BMI International Developed Low Volatility
universe: developed-ex-us-korea-lmc
screens:
  liquidity: {measure: advt, months: 3, currency: USD, min: 3_000_000, current_min: 2_500_000}
select: {count: 200}
base: {date: 1991-06-21, value: 1000}

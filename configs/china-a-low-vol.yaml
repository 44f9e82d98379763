extends: low-volatility/regional
name: S&P China A-Share Low Volatility
universe: china-a-domestic-bmi
screens:
  exclude: {flags: st}
  designated_listing: false
  days_traded: {months: 12, min: 180}
  size: {currency: CNY, min: 1_000_000_000, current_min: 900_000_000}
  liquidity: {measure: advt, months: 3, currency: CNY, min: 20_000_000, current_min: 18_000_000}
select: {count: 100, buffer: {enter: 0.8, stay: 1.2}}
currencies: [CNY]
base: {date: 2006-06-16, value: 1000}
history:
  - until: 2020-09-18
    note: The universe took in the venture enterprises too
    universe: [china-a-domestic-bmi, {of: china-a-venture-enterprises, optional: true}]

extends: low-volatility/regional
name: S&P Korea Low Volatility
universe: korea-bmi
schedule: {months: [4, 10]}
screens:
  exclude: {exchanges: XKOS, security_types: [preferred, preferred_fixed]}
  designated_listing: false
  liquidity: {measure: advt, months: 3, currency: KRW, min: 1_000_000_000, current_min: 800_000_000}
select: {count: 50, max_per: {sector: 15}}
weight: {floor: 0.0005, cap: 0.03, group_caps: {sector: 0.30}}
fixing: sydney
currencies: [USD, KRW]
base: {date: 2000-04-21, value: 1000}
history:
  - until: 2017-10-20
    note: Constituents had no lower liquidity bar
    screens: {liquidity: {current_min: null}}

extends: frontier/composite
name: S&P Africa Frontier
universe: {of: frontier-bmi, countries: [BW, CI, GH, KE, MU, NA, ZM]}
history:
  - until: 2024-03-15
    note: Nigeria was a frontier market
    universe: {countries: [BW, CI, GH, KE, MU, NA, ZM, NG]}

extends: frontier/composite
name: S&P Pan Africa
universe:
  - {of: frontier-bmi, countries: [BW, CI, GH, KE, MU, NA, ZM, MA, TN]}
  - {of: global-bmi, countries: [EG, ZA]}
history:
  - until: 2024-03-15
    note: Nigeria was a frontier market, and until 2015 Morocco an emerging one
    universe:
      - {of: frontier-bmi, countries: [BW, CI, GH, KE, MU, NA, ZM, MA, TN, NG]}
      - {of: global-bmi, countries: [EG, ZA, MA]}

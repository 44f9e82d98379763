extends: frontier/composite
name: S&P Pan Eastern Europe
universe:
  - {of: frontier-bmi, countries: [CY, EE, RO, SI]}
  - {of: global-bmi, countries: [CZ, HU, PL]}

extends: frontier/bmi
name: S&P Sri Lanka BMI
universe: {of: frontier-listings, countries: LK}

extends: frontier/bmi
name: S&P Lithuania BMI
universe: {of: frontier-listings, countries: LT}

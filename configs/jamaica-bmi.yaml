extends: frontier/bmi
name: S&P Jamaica BMI
universe: {of: frontier-listings, countries: JM}

extends: frontier/bmi
name: S&P Ghana BMI
universe: {of: frontier-listings, countries: GH}

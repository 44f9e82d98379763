extends: frontier/bmi
name: S&P Romania BMI
universe: {of: frontier-listings, countries: RO}

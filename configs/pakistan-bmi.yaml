extends: frontier/bmi
name: S&P Pakistan BMI
universe: {of: frontier-listings, countries: PK}

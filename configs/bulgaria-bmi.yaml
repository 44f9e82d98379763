extends: frontier/bmi
name: S&P Bulgaria BMI
universe: {of: frontier-listings, countries: BG}

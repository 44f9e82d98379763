extends: frontier/bmi
name: S&P Uganda BMI (stand-alone)
universe: {of: frontier-listings, countries: UG}

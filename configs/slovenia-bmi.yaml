extends: frontier/bmi
name: S&P Slovenia BMI
universe: {of: frontier-listings, countries: SI}

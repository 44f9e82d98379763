extends: frontier/bmi
name: S&P Cyprus BMI
universe: {of: frontier-listings, countries: CY}

extends: frontier/bmi
name: S&P Slovakia BMI
universe: {of: frontier-listings, countries: SK}

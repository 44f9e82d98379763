extends: frontier/bmi
name: S&P Croatia BMI
universe: {of: frontier-listings, countries: HR}

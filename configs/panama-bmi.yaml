extends: frontier/bmi
name: S&P Panama BMI
universe: {of: frontier-listings, countries: PA}

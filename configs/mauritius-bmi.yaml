extends: frontier/bmi
name: S&P Mauritius BMI
universe: {of: frontier-listings, countries: MU}

extends: frontier/bmi
name: S&P Kenya BMI
universe: {of: frontier-listings, countries: KE}

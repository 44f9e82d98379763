extends: frontier/bmi
name: S&P Argentina BMI
universe: {of: frontier-listings, countries: AR}

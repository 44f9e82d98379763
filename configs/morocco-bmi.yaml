extends: frontier/bmi
name: S&P Morocco BMI
universe: {of: frontier-listings, countries: MA}

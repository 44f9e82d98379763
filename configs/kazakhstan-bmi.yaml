extends: frontier/bmi
name: S&P Kazakhstan BMI
universe: {of: frontier-listings, countries: KZ}

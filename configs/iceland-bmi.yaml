extends: frontier/bmi
name: S&P Iceland BMI
universe: {of: frontier-listings, countries: IS}

extends: frontier/bmi
name: S&P Ecuador BMI
universe: {of: frontier-listings, countries: EC}

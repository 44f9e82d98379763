extends: frontier/bmi
name: S&P Bangladesh BMI
universe: {of: frontier-listings, countries: BD}

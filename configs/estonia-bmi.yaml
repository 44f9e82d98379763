extends: frontier/bmi
name: S&P Estonia BMI
universe: {of: frontier-listings, countries: EE}

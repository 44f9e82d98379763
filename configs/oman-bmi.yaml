extends: frontier/bmi
name: S&P Oman BMI
universe: {of: frontier-listings, countries: OM}

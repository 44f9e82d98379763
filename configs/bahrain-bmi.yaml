extends: frontier/bmi
name: S&P Bahrain BMI
universe: {of: frontier-listings, countries: BH}

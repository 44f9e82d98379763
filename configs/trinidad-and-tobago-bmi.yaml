extends: frontier/bmi
name: S&P Trinidad and Tobago BMI
universe: {of: frontier-listings, countries: TT}

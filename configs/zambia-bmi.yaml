extends: frontier/bmi
name: S&P Zambia BMI
universe: {of: frontier-listings, countries: ZM}

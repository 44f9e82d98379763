extends: frontier/bmi
name: S&P Botswana BMI
universe: {of: frontier-listings, countries: BW}

extends: frontier/bmi
name: S&P Jordan BMI
universe: {of: frontier-listings, countries: JO}

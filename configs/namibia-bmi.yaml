extends: frontier/bmi
name: S&P Namibia BMI
universe: {of: frontier-listings, countries: NA}

extends: frontier/bmi
name: S&P Latvia BMI
universe: {of: frontier-listings, countries: LV}

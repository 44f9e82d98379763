extends: frontier/bmi
name: S&P Tunisia BMI
universe: {of: frontier-listings, countries: TN}

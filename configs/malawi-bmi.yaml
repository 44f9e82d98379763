extends: frontier/bmi
name: S&P Malawi BMI (stand-alone)
universe: {of: frontier-listings, countries: MW}

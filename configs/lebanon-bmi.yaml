extends: frontier/bmi
name: S&P Lebanon BMI (stand-alone)
universe: {of: frontier-listings, countries: LB}

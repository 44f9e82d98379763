extends: frontier/bmi
name: S&P Rwanda BMI (stand-alone)
universe: {of: frontier-listings, countries: RW}

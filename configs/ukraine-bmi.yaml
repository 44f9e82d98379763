extends: frontier/bmi
name: S&P Ukraine BMI (stand-alone)
universe: {of: frontier-listings, countries: UA}

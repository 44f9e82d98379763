extends: frontier/bmi
name: S&P Tanzania BMI (stand-alone)
universe: {of: frontier-listings, countries: TZ}

extends: frontier/bmi
name: S&P Nigeria BMI (stand-alone)
universe: {of: frontier-listings, countries: NG}

extends: frontier/bmi
name: S&P Palestine BMI (stand-alone)
universe: {of: frontier-listings, countries: PS}

extends: frontier/bmi
name: S&P Côte d'Ivoire BMI
universe: {of: frontier-listings, countries: CI}

extends: frontier/bmi
name: S&P Vietnam BMI
universe: {of: frontier-listings, countries: VN}

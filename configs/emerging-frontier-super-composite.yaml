extends: frontier/composite
name: S&P Emerging Frontier Super Composite BMI
universe: [frontier-bmi, emerging-bmi, korea-bmi]

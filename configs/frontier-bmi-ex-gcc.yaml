extends: frontier/composite
name: S&P Frontier BMI ex GCC
universe: {of: frontier-bmi, except_countries: [BH, OM, KW, QA, AE]}

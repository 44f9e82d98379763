extends: frontier/composite
name: S&P Extended East Africa BMI
universe: [kenya-bmi, uganda-bmi, rwanda-bmi, tanzania-bmi]
history:
  - until: 2018-09-21
    note: Malawi was a part of it
    universe: [kenya-bmi, uganda-bmi, rwanda-bmi, tanzania-bmi, malawi-bmi]

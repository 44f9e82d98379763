extends: [frontier/bmi, frontier/countries]
name: S&P Frontier BMI
universe: frontier-listings
# A move takes effect on a Monday, so each is dated on the Friday before.
history:
  - until: 2024-03-15
    note: Nigeria left
    screens: {countries: {also: [NG], exclude: []}}
  - until: 2023-09-15
    note: Pakistan joined
    screens: {countries: {also: [NG], exclude: [PK]}}
  - until: 2022-03-18
    note: Iceland joined
    screens: {countries: {also: [NG], exclude: [PK, IS]}}
  - until: 2021-06-18
    note: Lebanon left
    screens: {countries: {also: [NG, LB], exclude: [PK, IS]}}
  - until: 2019-09-20
    note: Kuwait left
    screens: {countries: {also: [NG, LB, KW], exclude: [PK, IS]}}
  - until: 2017-09-15
    note: Pakistan left
    screens: {countries: {also: [NG, LB, KW], exclude: [IS]}}
  - until: 2016-03-18
    note: Ukraine left
    screens: {countries: {also: [NG, LB, KW, UA], exclude: [IS]}}
  - until: 2015-09-18
    note: Morocco joined
    screens: {countries: {also: [NG, LB, KW, UA], exclude: [IS, MA]}}
  - until: 2014-09-19
    note: Qatar and the UAE left
    screens: {countries: {also: [NG, LB, KW, UA, QA, AE], exclude: [IS, MA]}}
  - until: 2011-09-16
    note: Colombia left
    screens: {countries: {also: [NG, LB, KW, UA, QA, AE, CO], exclude: [IS, MA]}}
  - until: 2010-03-19
    note: Cyprus joined
    screens: {countries: {also: [NG, LB, KW, UA, QA, AE, CO], exclude: [IS, MA, CY]}}
  - until: 2009-12-18
    note: Zambia joined
    screens: {countries: {also: [NG, LB, KW, UA, QA, AE, CO], exclude: [IS, MA, CY, ZM]}}
  - until: 2009-09-18  # inferred for Zimbabwe, whose month alone is given
    note: Argentina joined, and Zimbabwe left
    screens: {countries: {also: [NG, LB, KW, UA, QA, AE, CO, ZW], exclude: [IS, MA, CY, ZM, AR]}}

# What every Managed Risk index shares.
kind: managed_risk
methodology: managed-risk
variance: {decays: [0.94, 0.97], seed_returns: 60, days_a_year: 252}
put: {strike: 0.875, maturity_years: 5}
max_leverage: 1
lag: 2
base: {value: 100}

bond_weight: 0.20
target_volatility: 0.14
put: {average_years: 1.375}

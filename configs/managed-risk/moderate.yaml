bond_weight: 0.30
target_volatility: 0.12
put: {average_years: 1.375}

bond_weight: 0.00
target_volatility: 0.18
put: {average_years: 1.375}

bond_weight: 0.10
target_volatility: 0.16
put: {average_years: 1.375}

bond_weight: 0.40
target_volatility: 0.10
put: {average_years: 1.75}

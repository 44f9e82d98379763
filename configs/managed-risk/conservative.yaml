bond_weight: 0.50
target_volatility: 0.08
put: {average_years: 2.125}

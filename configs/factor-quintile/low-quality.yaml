extends: factor-quintile/fundamental
score:
  ratios: [return_on_equity, accruals, leverage]
  no_accruals_for: [Financials, Real Estate]  # inferred

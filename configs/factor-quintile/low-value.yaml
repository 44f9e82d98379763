extends: factor-quintile/fundamental
score:
  ratios: [book_to_price, earnings_to_price, sales_to_price]

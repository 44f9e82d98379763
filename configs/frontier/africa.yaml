extends: frontier/family
currencies: [USD, EUR]
share_updates:  # on the dates of the Frontier BMI
  months: [3, 6, 9, 12]
  reference: 5 weeks before third friday
  effective: third friday
screens:
  designated_listing: true
  liquidity: {measure: advt, months: 3, currency: USD, min: 1_000_000}

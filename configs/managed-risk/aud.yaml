extends: managed-risk/family
currencies: AUD
bond: {of: au-fixed-interest-tr, currency: AUD}
rate: {of: au-cash-rate, days_a_year: 360}

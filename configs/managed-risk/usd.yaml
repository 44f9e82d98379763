extends: managed-risk/family
currencies: USD
bond: {of: us-aggregate-bond-tr, currency: USD}
rate: {of: us-fed-funds, days_a_year: 360}

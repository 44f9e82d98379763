# Shared by the index and its regional parts.
methodology: ossiam-minimum-variance
currencies: [USD, EUR]
maintenance: {acquirer_gains_shares: true, leavers: hold}

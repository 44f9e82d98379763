# Corporate actions, for an index weighted by market capitalisation.
methodology: frontier
maintenance: {rights: market_cap, spin_offs: keep_if_eligible, acquirer_gains_shares: true}

# What the Extended Frontier 150 and the Select Frontier share.
extends: frontier/family
maintenance: {rights: weight, spin_offs: hold, acquirer_gains_shares: false}
screens:
  exclude: {flags: no_realtime}
  designated_listing: true
  days_traded: {months: 6, min_each_month: 10}

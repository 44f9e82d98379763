# What every low volatility index shares.
methodology: low-volatility
schedule:
  months: [3, 6, 9, 12]
  reference: last business day of previous month
  price: wednesday before second friday
  effective: third friday
screens:
  designated_listing: true
select: {lowest: volatility}
weight: {by: inverse_volatility}
history:
  - until: 2015-09-30
    note: The value of a spin-off stayed with its parent
    maintenance: {spin_offs: reinvest_in_parent}

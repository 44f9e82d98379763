methodology: factor-quintile
schedule:
  months: [2, 5, 8, 11]
  reference: last business day of previous month
  price: wednesday before second friday
  effective: third friday
volatility: {months: 12}
screens:
  designated_listing: true
  listed_for: {months: 12}
  days_traded: {months: 12, max_missed: 5}  # inferred: room for a short halt
select: {highest: volatility}
weight: {by: volatility}
history:
  - until: 2020-04-29
    note: Index shares came from the closes of the second Friday
    schedule: {price: second friday}

extends: factor-quintile/low-value
name: S&P SmallCap 600 Enhanced Value - Lowest Quintile
universe: sp600
select: {count: 120}
base: {date: 1994-12-30, value: 100, first_date: 1994-12-16}  # the rebalance before the base date

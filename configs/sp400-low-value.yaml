extends: factor-quintile/low-value
name: S&P MidCap 400 Enhanced Value - Lowest Quintile
universe: sp400
select: {count: 80}
base: {date: 1991-12-20, value: 100}

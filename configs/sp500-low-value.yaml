extends: factor-quintile/low-value
name: S&P 500 Enhanced Value - Lowest Quintile
universe: sp500
select: {count: 100}
base: {date: 1994-12-16, value: 100}

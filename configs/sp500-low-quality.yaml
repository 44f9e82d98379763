extends: factor-quintile/low-quality
name: S&P 500 Quality - Lowest Quintile
universe: sp500
select: {count: 100}
base: {date: 1994-12-16, value: 100}

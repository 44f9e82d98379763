extends: ossiam/series
name: Ossiam Emerging Markets Latin America Minimum Variance
kind: composite
universe: {of: ossiam-em-mv, regions: latin_america}
base: {date: 2012-02-02, value: 100, first_date: 2011-09-16}  # the rebalance before the base date

extends: ossiam/series
name: Ossiam Emerging Markets Asia Minimum Variance
kind: composite
universe: {of: ossiam-em-mv, regions: asia}
base: {date: 2012-02-02, value: 100}

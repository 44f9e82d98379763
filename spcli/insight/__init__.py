"""Why the results are what they are, as tables. Nothing here stores or prints.

- `trail` follows a stock through a rebalance, with `standing` for its rank and its limits.
- `move` takes a day's return apart, and `allocation` does so for an index made of series.
- `comparison` sets results against others, through `tracking` and `overlap`.
- `overview` gathers the figures of the report.
"""

"""Downloads turned into our tables, and merged into a data folder.

1. `download` reads a file's cells, and `meanings` says what its headings stand for.
2. `layouts` tells its kind, and `histories`, `listings` or `rates` make rows of our tables.
3. `merging` sets them against the stored rows, and writes only if every file is in order.
"""

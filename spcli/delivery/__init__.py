"""A day's results, sent to those who trade on them.

1. `parcel` lays out one index's files for a day, with its constituents in the layout of `sdc`.
2. `courier` sends those that have not arrived, retries what may pass, and lists them last.
3. `targets`, `sftp` and `s3` read, write and remove one file at a destination, which `addresses`
   picks.
"""

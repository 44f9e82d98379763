"""Rewrite the CSV excerpts beside this file from the sample market."""

from pathlib import Path

import polars as pl

from spcli.sample import TABLE_NAMES, sample_folder

ROWS = 8
# Tables whose excerpt shows each kind of row, rather than evenly spaced ones.
KINDS = {"securities": "security_type", "actions": "type"}


def excerpt(name: str, table: pl.DataFrame) -> pl.DataFrame:
    if name in KINDS:
        return table.group_by(KINDS[name], maintain_order=True).head(2).select(table.columns)
    return table.gather_every(len(table) // ROWS + 1)


if __name__ == "__main__":
    for name in TABLE_NAMES:
        table = pl.read_parquet(sample_folder() / f"{name}.parquet")
        excerpt(name, table).write_csv(Path(__file__).with_name(f"{name}.csv"))

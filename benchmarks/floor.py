"""The least that any program on our stack must do: import it, and read the tables.

python benchmarks/floor.py FOLDER TABLE ...
"""

import sys
from pathlib import Path

import click  # noqa: F401
import numpy  # noqa: F401
import polars as pl

folder, tables = Path(sys.argv[1]), {}
for name in sys.argv[2:]:
    parts = folder / name
    tables[name] = pl.read_parquet(parts if parts.is_dir() else parts.with_suffix(".parquet"))
print({name: len(table) for name, table in tables.items()})

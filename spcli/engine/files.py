"""The names of the files in an index's folder."""

from datetime import date

LEVELS = "levels.parquet"
ALLOCATIONS = "allocations.parquet"
INPUTS = "inputs.parquet"
EVENTS = "events.parquet"
POSITIONS = "positions.parquet"
VALUATIONS = "valuations.parquet"
TARGETS = "targets.parquet"
WARNINGS = "warnings.parquet"
UPCOMING = "upcoming.parquet", "upcoming.csv"
STATE = "state.json"


def selection_file(effective: date) -> str:
    return f"selections/{effective}.parquet"


def proforma_files(effective: date) -> tuple[str, str]:
    return f"proforma/{effective}.parquet", f"proforma/{effective}.csv"

"""Tables as bytes. CSV and JSON keep full precision."""

import io
import json
from typing import Any

import polars as pl

from spcli.spreadsheet import guarded


def as_parquet(frame: pl.DataFrame) -> bytes:
    buffer = io.BytesIO()
    # One chunk, since the pages of the file would otherwise follow how the table was built.
    frame.rechunk().write_parquet(buffer, compression="snappy", statistics=False)
    return buffer.getvalue()


def as_csv(frame: pl.DataFrame) -> bytes:
    return guarded(frame).write_csv().encode()


def as_json(frame: pl.DataFrame) -> bytes:
    return frame.write_json().encode() + b"\n"


def json_document(content: Any) -> bytes:
    return json.dumps(content, indent=1, ensure_ascii=False, default=str).encode() + b"\n"


FORMATS = {"csv": as_csv, "json": as_json, "parquet": as_parquet}

"""Tables as bytes. CSV and JSON keep full precision."""

import io
import json
from collections.abc import Mapping
from functools import partial
from typing import Any

import polars as pl

from spcli.spreadsheet import guarded
from spcli.threads import side_by_side

Content = pl.DataFrame | dict[str, Any]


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


def encoded(files: Mapping[str, Content]) -> dict[str, bytes]:
    """Each table in the format of its name's suffix. polars mostly waits on its own threads."""
    jobs = [
        partial(json_document, content)
        if isinstance(content, dict)
        else partial(FORMATS[name.rpartition(".")[2]], content)
        for name, content in files.items()
    ]
    return dict(zip(files, side_by_side(jobs, 4), strict=True))

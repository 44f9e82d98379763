"""What the user says about the files, and what is taken from each."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from typing import Literal, NamedTuple

import polars as pl

from spcli.market.reading import ReadOptions

Closes = Literal["traded", "split-adjusted", "adjusted"]


@dataclass(frozen=True)
class Request:
    id: str | None = None
    table: str | None = None  # where the columns do not show it
    mapping: Mapping[str, str] = field(default_factory=dict)  # heading or exchange name: ours
    universe: str | None = None
    day: date | None = None  # of a list of holdings
    closes: Closes | None = None
    base: str | None = None  # the currency that rates are quoted per unit of
    suffix: str | None = None
    exchange: str | None = None
    country: str | None = None
    currency: str | None = None
    options: ReadOptions = field(default_factory=ReadOptions)


class Snapshot(NamedTuple):
    """The members of a universe on a day."""

    universe: str
    day: date | None
    ids: frozenset[str]
    place: str


@dataclass
class Batch:
    """Rows for our tables. Optional columns may be absent."""

    tables: dict[str, pl.DataFrame]
    snapshot: Snapshot | None = None

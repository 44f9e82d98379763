"""The files of an index that follows series. No published number changes unasked."""

from datetime import date
from typing import Any

import numpy as np
import polars as pl

from spcli.engine.files import ALLOCATIONS, INPUTS, LEVELS, proforma_files
from spcli.engine.inputs import Inputs, record_inputs
from spcli.engine.restatement import LAST_BITS, altered, unforced
from spcli.engine.runner import Runner
from spcli.notices import Notices
from spcli.store.formats import encoded


class Filing:
    """What is stored, and one atomic update of it."""

    def __init__(self, index: Runner[Any]) -> None:
        self._index, self._stored = index, index.stored
        self._history: dict[str, Any] | None = self._stored.manifest.get("history")
        self._fingerprints = self._stored.manifest.get("input_fingerprints")
        self._superseded: list[str] = []

    @property
    def first_day(self) -> date | None:
        return date.fromisoformat(self._history["first_date"]) if self._history else None

    def standing(self, name: str) -> pl.DataFrame | None:
        """The stored rows, but for those that are being restated."""
        if not self._history:
            return None
        rows = self._stored.table(name).filter(pl.col("date") < (self._index.restating or date.max))
        return rows if len(rows) else None

    def proforma(self, table: pl.DataFrame) -> None:
        day: date = table["effective_date"][0]
        parquet, csv = proforma_files(day)
        if parquet in self._stored and not _same_weights(table, self._stored.table(parquet)):
            self._replace(f"{self._stored.path / csv} holds a different pro-forma", [parquet, csv])
        if not self._history:
            self._fingerprints = Inputs(self._index, day, day).fingerprints
        self._write(encoded({parquet: table, csv: table}))

    def history(
        self, allocations: pl.DataFrame, levels: pl.DataFrame, notices: Notices, resuming: bool
    ) -> None:
        index, first, last = self._index, allocations["date"][0], allocations["date"][-1]
        published = self.standing(LEVELS)
        if (
            published is not None
            and self._keeps(published, levels, resuming)
            and last < published["date"][-1]
        ):
            index.notices.note("The stored history agrees, and runs on further: it stays")
            index.enforce_strictness()
            return
        compared = resuming or index.restating is not None
        inputs, self._fingerprints = record_inputs(index, first, last, compared)
        files = encoded({LEVELS: levels, ALLOCATIONS: allocations, INPUTS: inputs})
        if index.restating and any(
            self._stored.content(n) != files[n] for n in (LEVELS, ALLOCATIONS)
        ):
            self._superseded += [*files, *self._outdated_proformas(allocations)]
        self._history = {
            "first_date": first.isoformat(),
            "last_date": last.isoformat(),
            "notices": [notice._asdict() for notice in notices],
        }
        self._write(files)

    def _keeps(self, published: pl.DataFrame, levels: pl.DataFrame, resuming: bool) -> bool:
        """Whether the published levels stay as they are, on every day that both have."""
        shared = published.filter(pl.col("date") <= levels["date"][-1])
        if self.first_day == levels["date"][0] and altered(shared, levels).is_empty():
            return True
        base_date = self._index.definition.rules.base.date
        if resuming and base_date and published["date"][-1] < base_date <= levels["date"][-1]:
            self._index.notices.note(f"The earlier levels are rescaled to the base of {base_date}")
            self._superseded.append(LEVELS)
        elif resuming:
            conflict = f"{self._stored.path} holds levels that the config would now change or drop"
            self._replace(conflict, [LEVELS, ALLOCATIONS, INPUTS])
        else:
            self._replace(f"{self._stored.path} holds a different history", self._stored.names())
        return False

    def _outdated_proformas(self, allocations: pl.DataFrame) -> list[str]:
        """Those of the days whose weights a restatement has changed."""
        changed = self._stored.table(ALLOCATIONS).join(
            allocations, on=["date", "equity_weight"], how="anti"
        )
        stored = set(self._stored.names())
        return [name for day in changed["date"] for name in proforma_files(day) if name in stored]

    def _replace(self, conflict: str, names: list[str]) -> None:
        if not self._index.workspace.force:
            raise unforced(conflict)
        self._superseded += names

    def _write(self, files: dict[str, bytes]) -> None:
        index, history = self._index, self._history
        index.enforce_strictness()
        manifest = index.manifest_head() | {
            "input_fingerprints": self._fingerprints,
            "notices": [notice["text"] for notice in history["notices"]] if history else [],
            "relaxed": [],
            "history": history,
        }
        index.workspace.store.write(self._stored, manifest, files, self._superseded)
        index.forget_stored()


def _same_weights(one: pl.DataFrame, other: pl.DataFrame) -> bool:
    same_ids = one["security_id"].equals(other["security_id"])
    return same_ids and np.allclose(one["weight"], other["weight"], rtol=0, atol=LAST_BITS)

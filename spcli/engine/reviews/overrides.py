"""The index committee's decisions about one index."""

from datetime import date
from typing import Any

import polars as pl

from spcli.errors import DataError
from spcli.market.actions import Action
from spcli.market.market import Market
from spcli.selection.pool import Decision


class Overrides:
    def __init__(self, market: Market, index_id: str) -> None:
        self._rows: list[dict[str, Any]] = []
        self._moved: list[dict[str, Any]] = []
        self.moves: dict[date, date] = {}
        self.addressed: set[str] = set()  # every index that the table names
        self._place = market.folder.place("overrides")
        if not market.folder.has("overrides"):
            return
        table = market.folder.read("overrides")
        self.addressed = set(table["index"])
        rows = table.filter(pl.col("index") == index_id)
        stocks = rows.filter(pl.col("decision") != "move")
        codes = market.securities.known_codes(stocks, "overrides", self._place)
        self._rows = stocks.with_columns(code=codes).to_dicts()
        self._moved = rows.filter(decision="move").to_dicts()
        self.moves = {row["date"]: date.fromisoformat(row["value"]) for row in self._moved}

    @property
    def has_decisions(self) -> bool:
        return any(row["decision"] != "remove" for row in self._rows)

    def decisions(self, after: date, through: date) -> list[Decision]:
        """Each holds for one rebalance: the first that is effective on or after its date."""
        rows = [r for r in self._between(after, through) if r["decision"] != "remove"]
        # In order of date, so that the later decision on a stock stands.
        latest = {row["code"]: row for row in rows}
        for row in rows:
            last = latest[row["code"]]
            if row["date"] == last["date"] and row["decision"] != last["decision"]:
                raise DataError(
                    f"{self._place} ({row['security_id']}, {row['date']}): "
                    "it is both included and excluded. Keep one."
                )
        return [Decision(c, r["decision"] == "include", r["note"] or "") for c, r in latest.items()]

    def removals(self, after: date, through: date) -> list[Action]:
        return [
            Action(
                r["date"], r["code"], "committee_removal", float(r["value"]) if r["value"] else None
            )
            for r in self._between(after, through)
            if r["decision"] == "remove"
        ]

    def record(self, through: date) -> list[dict[str, object]]:
        """For the manifest."""
        columns = ("date", "decision", "security_id", "value", "note")
        rows = sorted([*self._rows, *self._moved], key=lambda row: row["date"])
        return [{name: row[name] for name in columns} for row in rows if row["date"] <= through]

    def _between(self, after: date, through: date) -> list[dict[str, Any]]:
        return [row for row in self._rows if after < row["date"] <= through]

"""The kinds of fault that `spidx check` knows, worst first, and a table of those found."""

from collections.abc import Iterable
from datetime import date

import polars as pl

# An error stops a run that reads the rows. A warning may make its result wrong.
_TITLES = {
    "error": {
        "cannot_run": "indices that cannot run",
        "unreadable": "cannot be read",
        "missing_table": "tables that are missing",
        "impossible": "impossible values",
        "conflict": "rows that contradict each other",
        "unknown_security": "references to unknown securities",
        "impossible_action": "actions that cannot be applied",
    },
    "warning": {
        "jump": "jumps that no action explains",
        "split_inverted": "splits that look upside down",
        "split_not_shown": "splits that the prices do not show",
        "action_not_shown": "other actions that the prices do not show",
        "duplicate_dividend": "dividends that may count twice",
        "duplicate_action": "other actions that may count twice",
        "total_return_jump": "total return prices that part from the closes",
        "rate_jump": "jumps in exchange rates and series",
        "rate_inverted": "exchange rates that look upside down",
        "missing_rates": "missing exchange rates",
        "unlisted": "rows of unknown securities, which are not used",
        "member_unpriced": "members without prices",
        "spin_off_unpriced": "spun-off companies without prices",
        "weekend": "closes on weekends, so perhaps a day off",
        "prices_stop": "prices that stop without a delisting",
        "gap": "gaps",
        "unchanged_close": "stale closes",
        "after_ending": "rows after a delisting or merger",
        "share_jump": "share counts that disagree with the splits",
        "turnover": "values traded that disagree with close and volume",
        "dates_out_of_order": "dates in an impossible order",
        "overlap": "spells of membership that overlap",
        "unknown_name": "unknown sectors, countries, exchanges and indices",
    },
    "notice": {
        "can_run": "indices that can run",
        "calendar": "days on which prices and calendar disagree",
        "incomplete": "members that some rules cannot use",
        "repeat": "repeated rows, which count once",
        "reading": "how the files were read",
    },
}
LEVELS = {kind: level for level, titles in _TITLES.items() for kind in titles}
TITLES = {kind: title for titles in _TITLES.values() for kind, title in titles.items()}
_SCHEMA = {"id": pl.String, "date": pl.Date, "detail": pl.String, "size": pl.Float64}

# An id, a date, what is wrong, and a size that is larger the worse it is.
Finding = tuple[str | None, date | None, str, float]


class Findings:
    def __init__(self) -> None:
        self._parts: list[pl.DataFrame] = []

    def add(self, kind: str, table: str, found: Iterable[Finding]) -> None:
        self._keep(kind, table, pl.DataFrame(list(found), schema=_SCHEMA, orient="row"))

    def say(self, kind: str, table: str, details: Iterable[str]) -> None:
        self.add(kind, table, ((None, None, detail, 0) for detail in details))

    def rows(
        self,
        kind: str,
        table: str,
        rows: pl.DataFrame,
        detail: str,
        *,
        id: str = "security_id",
        day: str = "date",
    ) -> None:
        """A finding for each row. In `detail`, {column} stands for the row's value."""
        found = (
            (row.get(id), row.get(day), detail.format_map(row), row.get("size") or 0)
            for row in rows.iter_rows(named=True)
        )
        self.add(kind, table, found)

    def table(self) -> pl.DataFrame:
        """`level`, `kind`, `table`, `id`, `date` and `detail`, worst first."""
        self.add("reading", "", [])
        rank = pl.col("kind").replace_strict({kind: rank for rank, kind in enumerate(LEVELS)})
        level = pl.col("kind").replace_strict(LEVELS, return_dtype=pl.String)
        rows = pl.concat(self._parts).unique()
        rows = rows.sort(rank, -pl.col("size"), "table", "id", "date", "detail")
        return rows.select(level.alias("level"), "kind", "table", "id", "date", "detail")

    def _keep(self, kind: str, table: str, rows: pl.DataFrame) -> None:
        self._parts.append(
            rows.with_columns(kind=pl.lit(kind), table=pl.lit(table or None, pl.String))
        )

"""The faults that stop a run. The rows that have them are set aside, so that the check goes on."""

import re
from datetime import date

import numpy as np
import polars as pl

from spcli.checks.findings import Findings
from spcli.errors import DataError, did_you_mean
from spcli.market.folder import DataFolder
from spcli.market.market import Market
from spcli.market.reading import SUFFIXES
from spcli.market.schema import TABLES, Table
from spcli.market.validation import broken_rules

_NEED_SECURITIES = ("prices", "shares", "membership", "actions", "fundamentals")
_NAMED_ACTION = re.compile(r"actions \((.+), (\d{4}-\d\d-\d\d), (\w+)\):? (.*)", re.S)


class SoundFolder(DataFolder):
    """The rows of a folder that no run would refuse, in memory."""

    def __init__(self, folder: DataFolder, findings: Findings) -> None:
        super().__init__(folder.path, folder.options)
        self.tables: dict[str, pl.DataFrame] = {}
        present = set(TABLES)
        for name, table in TABLES.items():
            try:
                if folder.has(name):
                    rows = folder.collect(name, folder.scan(name)).fill_nan(None)
                    self.tables[name] = _sound_rows(rows, table, findings)
                    self._check_references(name, rows, findings)
                else:
                    present.remove(name)
            except DataError as error:
                findings.say("unreadable", name, error.faults)
        findings.say("reading", "", (notice.text for notice in folder.notices))
        _check_names(folder, present, findings)

    def has(self, name: str) -> bool:
        return name in self.tables

    def place(self, name: str) -> str:
        return name

    def scan(self, name: str) -> pl.LazyFrame:
        return self.rows(name).lazy()

    def rows(self, name: str) -> pl.DataFrame:
        return self.tables.get(name, pl.DataFrame(schema=TABLES[name].schema))

    def market(self, findings: Findings) -> Market | None:
        """None without prices. Actions that cannot be applied to them are reported."""
        while self.rows("prices")["close"].count() and self.has("securities"):
            self._read.clear()
            try:
                market = Market(self)
                market.adjustments  # noqa: B018
                return market
            except DataError as error:
                removed = [self._set_aside(fault, findings) for fault in error.faults]
                if not any(removed):
                    break
        return None

    def _set_aside(self, fault: str, findings: Findings) -> bool:
        if not (named := _NAMED_ACTION.search(fault)):
            findings.say("impossible_action", "actions", [fault])
            return False
        security, day, kind = named[1], date.fromisoformat(named[2]), named[3]
        detail = fault if named.start() else f"{kind}: {named[4]}"
        findings.add("impossible_action", "actions", [(security, day, detail, 0)])
        before = self.rows("actions")
        self.tables["actions"] = before.remove(security_id=security, ex_date=day, type=kind)
        return len(self.tables["actions"]) < len(before)

    def _check_references(self, name: str, read: pl.DataFrame, findings: Findings) -> None:
        if name == "securities":
            self._listed = read["security_id"].drop_nulls()
        if name == "securities" or "security_id" not in read or not self.has("securities"):
            return
        rows, day = self.tables[name], _day_column(TABLES[name])
        # A security whose own row is faulty has been reported already.
        usable = self.tables["securities"]["security_id"].implode()
        stops_runs = name in ("membership", "actions", "overrides")
        kind = "unknown_security" if stops_runs else "unlisted"
        for column in ("security_id", "other_id") if name == "actions" else ("security_id",):
            stray = ~pl.col(column).is_in(usable)
            if column == "other_id":
                stray &= pl.col("type") == "spin_off"
            strays = rows.filter(stray).group_by(column).agg(date=pl.col(day).min(), size=pl.len())
            if len(strays):
                rows = rows.remove(stray)
                twins = {_loosely(known): f". Is it {known}?" for known in self._listed.sort()}
                found = (
                    (one, first, f"is not in securities ({count:,} rows of {name})", count)
                    for one, first, count in strays.join(
                        self._listed.to_frame(column), on=column, how="anti"
                    ).iter_rows()
                )
                hinted = ((i, d, text + twins.get(_loosely(i), ""), n) for i, d, text, n in found)
                findings.add(kind, name, hinted)
        self.tables[name] = rows


def _loosely(security: str) -> str:
    """As it may be once a spreadsheet or another vendor has had it."""
    return security.strip().upper().partition(".")[0].lstrip("0")


def _day_column(table: Table) -> str:
    return next((column.name for column in table.columns if column.kind == "date"), "date")


def _sound_rows(rows: pl.DataFrame, table: Table, findings: Findings) -> pl.DataFrame:
    subject = "security_id" if "security_id" in table.key else table.key[0]
    where = {"id": subject, "day": _day_column(table)}
    broken = broken_rules(rows, table)
    for rule, cause in broken:
        faulty = rows.with_row_index("row", 1).filter(rule)
        findings.rows(
            "impossible", table.name, faulty, f"{table.name}, row {{row}}: {cause}", **where
        )
    if broken:
        rows = rows.remove(pl.any_horizontal(rule for rule, _ in broken))
    if "fixing" in rows:
        rows = rows.with_columns(pl.col("fixing").fill_null("london"))
    key = table.key if table.unique else rows.columns
    # Sorting hashes finds the few repeated keys far sooner than grouping by them all.
    hashes = rows.select(key).hash_rows()
    ordered = np.sort(hashes.to_numpy())
    repeated = ordered[1:][ordered[1:] == ordered[:-1]]
    if not len(repeated):
        return rows
    doubtful = hashes.is_in(pl.Series(repeated).implode())
    twins, values = rows.filter(doubtful), [name for name in rows.columns if name not in key]
    conflicts = []
    for name in values:
        given = pl.col(name).drop_nulls() if table.name == "prices" else pl.col(name)
        texts = given.unique().sort().cast(pl.String).fill_null("empty")
        groups = twins.group_by(key).agg(count=texts.len(), values=texts.str.join(" and "))
        conflicts.append(groups := groups.filter(pl.col("count") > 1))
        kind = "turnover" if name in ("volume", "value_traded") else "conflict"
        findings.rows(kind, table.name, groups, f"{table.name} gives {name} as {{values}}", **where)
    if repeats := len(twins) - twins.n_unique():
        findings.say(
            "repeat", table.name, [f"{table.name}: {repeats:,} rows repeat another exactly"]
        )
    twins = twins.sort(rows.columns, nulls_last=True).unique(key, keep="first", maintain_order=True)
    if table.name == "prices":  # with neither close, no jump is made up
        twins = twins.join(conflicts[0], on=key, how="anti")
    return pl.concat([rows.filter(~doubtful), twins])


def _check_names(folder: DataFolder, present: set[str], findings: Findings) -> None:
    if not present:
        lack = f"{folder.path} holds no table. `spidx import` makes them from downloads."
        findings.say("missing_table", "", [lack])
    elif needing := [name for name in _NEED_SECURITIES if name in present]:
        for name in {"securities", "prices"} - present:
            findings.say("missing_table", name, [f"'{needing[0]}' is of no use without '{name}'"])
    for path in folder.path.iterdir():
        named = path.stem.lower() in TABLES
        if (
            path.is_file()
            and path.name[0] not in "._~"
            and named != (path.suffix.lower() in SUFFIXES)
        ):
            hint = " Save it as CSV." if named else did_you_mean(path.stem, set(TABLES) - present)
            findings.say("reading", "", [f"{path.name} is not read: it is no table.{hint}"])

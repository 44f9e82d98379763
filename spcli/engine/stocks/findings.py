"""Doubts about the data that touch an index's own stocks and days."""

from collections.abc import Sequence

import polars as pl

from spcli.checks.suspicious import FINDINGS
from spcli.levels.ledger import Finding
from spcli.market.securities import Securities
from spcli.notices import Notices

_MOST_NAMED = 3


def finding_table(findings: Sequence[Finding], securities: Securities) -> pl.DataFrame:
    rows = [(day, securities.id(code), kind, detail) for day, code, kind, detail in findings]
    return pl.DataFrame(rows, schema=FINDINGS, orient="row")


def merged(tables: Sequence[pl.DataFrame]) -> pl.DataFrame:
    filled = [table for table in tables if len(table)]
    if not filled:
        return pl.DataFrame(schema=FINDINGS)
    return pl.concat(filled).unique().sort(list(FINDINGS))


def warn_briefly(findings: pl.DataFrame, notices: Notices) -> None:
    """One line for each kind."""
    for _, rows in sorted(findings.partition_by("kind", as_dict=True).items()):
        firsts = rows.unique("security_id", keep="first", maintain_order=True).head(_MOST_NAMED)
        named = "; ".join(
            f"{name} on {day}: {detail}" for day, name, _, detail in firsts.iter_rows()
        )
        rest = (
            f"; and {len(rows) - len(firsts):,} more like these" if len(rows) > len(firsts) else ""
        )
        notices.warn(named + rest)

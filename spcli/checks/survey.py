"""Everything that is wrong or suspicious in a data folder."""

from collections import defaultdict

import polars as pl

from spcli.checks.agreement import check_payouts, check_tables
from spcli.checks.coverage import check_coverage
from spcli.checks.findings import Finding, Findings
from spcli.checks.quotes import check_rates, check_series
from spcli.checks.sound import SoundFolder
from spcli.checks.suspicious import all_suspicions
from spcli.days import DAY
from spcli.market.folder import DataFolder
from spcli.market.market import Market


def survey(
    folder: DataFolder, findings: Findings | None = None
) -> tuple[pl.DataFrame, dict[str, int]]:
    """The findings, with any given, worst first, and how many sound rows each table has."""
    findings = findings or Findings()
    sound = SoundFolder(folder, findings)
    if market := sound.market(findings):
        _check_closes(market, findings)
        check_coverage(market, findings)
        check_payouts(sound, market, findings)
    elif sound.has("prices"):
        findings.say(
            "reading", "prices", ["gaps and jumps are not sought until the errors are put right"]
        )
    check_tables(sound, findings)
    check_rates(sound, findings)
    check_series(sound, findings)
    return findings.table(), {name: len(rows) for name, rows in sound.tables.items()}


def _check_closes(market: Market, findings: Findings) -> None:
    prices = market.prices
    found: defaultdict[str, list[Finding]] = defaultdict(list)
    run_ends: dict[int, int] = {}
    for day, code, kind, detail, size in all_suspicions(market, prices.first - DAY, prices.last):
        if kind == "unchanged_close":  # with hindsight, a run is one finding
            row, closes = prices.row(day), prices.closes[:, code]
            if row < run_ends.get(code, 0):
                continue
            other = closes != closes[row]
            start = row + 1 - int(other[row::-1].argmax())
            end = run_ends[code] = row + int(other[row:].argmax() or len(closes) - row)
            size, day = int(prices.priced[start:end, code].sum()), prices.day(start)
            detail = f"the close stays at {closes[row]:.6g} for {size:,} sessions"
        found[kind].append((market.securities.id(code), day, detail, size))
    for kind, some in found.items():
        findings.add(kind, "prices" if kind in ("jump", "unchanged_close") else "actions", some)

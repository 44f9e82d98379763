"""The report: one page that needs no script, font or network."""

from pathlib import Path
from typing import Any

import polars as pl
from jinja2 import Environment, FileSystemLoader, StrictUndefined

from spcli import __version__
from spcli.checks.findings import TITLES
from spcli.engine.results import require_results
from spcli.engine.runner import Outcome, Runner
from spcli.insight.overview import Overview, overview
from spcli.insight.series import Labels
from spcli.market.geography import shipped
from spcli.report import charts
from spcli.report.spelling import cell
from spcli.store import atomic

REPORT = "report.html"
_RETURN_TYPES = {"PR": "price return", "TR": "total return", "NTR": "net total return"}
_DOUBTS = TITLES | {
    "no_close": "closes carried over a session",
    "no_withholding_rate": "dividends without a withholding rate",
}
_STEPS = {
    "exclude": "Exclusions",
    "listed_for": "Length of listing",
    "one_listing": "One listing per company",
    "price": "Has a price",
    "sector": "Has a sector",
    "fmc": "Has a market capitalisation",
    "volatility": "Has a volatility",
    "score": "Has a score",
}
_MOST_EXAMPLES = 3


def write_report(index: Runner[Any], wanted: Labels) -> Outcome:
    """Under the lock, since a night replaces the whole folder and would lose a late arrival."""
    require_results(index.stored)  # before a lock leaves any trace
    with index.workspace.store.lock(index.id):
        index.forget_stored()
        page = render(overview(index, wanted))
        index.enforce_strictness()
        atomic.update_folder(index.stored.path, {REPORT: page.encode()}, {})
    return Outcome(pl.DataFrame({"index": index.id, "path": str(index.stored.path / REPORT)}))


def render(shown: Overview) -> str:
    pages = Environment(
        loader=FileSystemLoader(Path(__file__).with_name("templates")),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    pages.filters |= {"percent": _percent, "rows": pl.DataFrame.to_dicts, "count": "{:,}".format}
    return pages.get_template("report.html").render(
        **vars(shown),
        charts=_charts(shown),
        doubts=_doubts(shown.warnings),
        cell=cell,
        country_name=_country_name,
        return_types=_RETURN_TYPES,
        steps=_STEPS,
        version=__version__,
    )


def _charts(shown: Overview) -> dict[str, str]:
    drawn: dict[str, str] = {}
    if record := shown.record:
        name = str(record.labels)
        drawn["levels"] = charts.level_chart(record.levels, name, record.beside)
        if len(record.turnover):
            drawn["turnover"] = charts.turnover_chart(record.turnover, record.levels["date"])
    if (table := shown.allocations) is not None:
        names = (n for n in ("equity", "bond", "cash") if f"{n}_weight" in table.columns)
        weights = {name.capitalize(): table[f"{name}_weight"] for name in names}
        weights = {name: column for name, column in weights.items() if column.abs().sum()}
        if weights:
            drawn["allocation"] = charts.allocation_chart(table["date"], weights)
    return drawn


def _doubts(warnings: pl.DataFrame | None) -> list[dict[str, Any]]:
    """For each kind, its latest cases."""
    kinds = {} if warnings is None else warnings.partition_by("kind", as_dict=True)
    return [
        {
            "title": _DOUBTS.get(kind, kind.replace("_", " ")),
            "count": len(rows),
            "examples": rows.reverse()
            .unique("security_id", keep="first", maintain_order=True)
            .head(_MOST_EXAMPLES)
            .to_dicts(),
        }
        for (kind,), rows in sorted(kinds.items())
    ]


def _country_name(code: str) -> str:
    return next((row["name"] for row in shipped("countries") if row["country"] == code), code)


def _percent(fraction: float | None, decimals: int = 1, signed: bool = False) -> str:
    if fraction is None:
        return "\u2013"
    rounded = round(fraction, decimals + 2) + 0.0  # never a negative zero
    return f"{rounded:{'+' if signed else ''}.{decimals}%}".replace("-", "\u2212")

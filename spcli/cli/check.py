"""The command that reports what is wrong or suspicious in a data folder."""

from contextlib import suppress
from typing import TYPE_CHECKING

import click

from spcli.cli import options
from spcli.cli.session import Session
from spcli.errors import DataError, SpidxError, UsageError, did_you_mean

if TYPE_CHECKING:
    from spcli.checks.findings import Findings


@click.command()
@click.option("--full", is_flag=True, help="List every finding, and not the worst of each kind.")
@options.reading
def check(session: Session, full: bool) -> int:
    """Report what is wrong or suspicious in the data, worst first.

    With --index, also say whether that index can run, and what it lacks. The exit status is 3 if
    there is an error or, with --strict, a warning.

    \b
    Examples:
      spidx check --data ./market
      spidx check --data ./market --index sp500-low-vol
      spidx check --data ./market --format json > findings.json
    """
    from spcli.checks.findings import Findings
    from spcli.checks.survey import survey
    from spcli.engine.runner import Outcome
    from spcli.report.findings import show_findings, tally

    findings = Findings()
    for index_id in session.ids if session.patterns or session.everything else ():
        _try_index(session, index_id, findings)
    _check_overrides(session, findings)
    table, counts = survey(session.folder, findings)
    if session.format != "table":
        session.show({"": Outcome(table)})
    elif session.output_format or not session.quiet:
        show_findings(table, counts, full)
    if table["level"].is_in(["error", "warning"] if session.strict else ["error"]).any():
        raise DataError(f"{session.folder.path} has {tally(table)}")
    return 0


def _check_overrides(session: Session, findings: "Findings") -> None:
    """A decision under a mistyped id would never apply."""
    folder = session.folder
    with suppress(DataError):  # the survey reports a table that cannot be read
        if folder.has("overrides"):
            names = folder.collect("overrides", folder.scan("overrides"))["index"].drop_nulls()
            for name in set(names).difference(known := session.catalog.paths):
                detail = f"is no known index: its overrides do nothing.{did_you_mean(name, known)}"
                findings.add("unknown_name", "overrides", [(name, None, detail, 0)])


def _try_index(session: Session, index_id: str, findings: "Findings") -> None:
    from spcli.engine.trial import trial

    try:
        kind, texts = "can_run", [trial(session.workspace, index_id)]
    except UsageError:
        raise
    except SpidxError as error:
        kind, texts = "cannot_run", list(error.faults)
    findings.add(kind, "", [(index_id, None, text, 0) for text in texts])


COMMANDS = (check,)

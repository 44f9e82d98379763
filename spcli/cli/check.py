"""The command that reports what is wrong or suspicious in a data folder."""

from typing import TYPE_CHECKING

import click

from spcli.cli import options
from spcli.cli.session import Session
from spcli.errors import DataError, SpidxError, UsageError

if TYPE_CHECKING:
    from spcli.checks.findings import Findings


@click.command()
@click.option("--full", is_flag=True, help="List every finding, and not the worst of each kind.")
@options.reading
def check(session: Session, full: bool) -> int:
    """Report all that is wrong or suspicious in the data, worst first.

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
    table, counts = survey(session.folder, findings)
    if session.format != "table":
        session.show({"": Outcome(table)})
    elif session.output_format or not session.quiet:
        show_findings(table, counts, full)
    if table["level"].is_in(["error", "warning"] if session.strict else ["error"]).any():
        raise DataError(f"{session.folder.path} has {tally(table)}")
    return 0


def _try_index(session: Session, index_id: str, findings: "Findings") -> None:
    """Having its inputs is not enough: the history may be too short, or a rate missing."""
    from spcli.engine import batch
    from spcli.engine.needs import lacking

    causes, proof = [], "it has all its inputs"
    try:
        causes = [f"lacks {what}" for what in lacking(session.workspace, index_id)]
        trial = batch.read(session.workspace, [index_id], lambda index: index.weight(None))
        for result in () if causes else trial:
            if result.error and type(result.error) is not UsageError:  # some have no stocks
                raise result.error
            if result.outcome:
                proof = f"its latest rebalance works, with {len(result.outcome.table):,} holdings"
    except UsageError:
        raise
    except SpidxError as error:
        causes = list(error.faults)
    kind = "cannot_run" if causes else "can_run"
    findings.add(kind, "", [(index_id, None, text, 0) for text in causes or [proof]])


COMMANDS = (check,)

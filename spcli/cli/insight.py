"""The commands that show why: explain, compare and report."""

from datetime import date
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from spcli.cli import options
from spcli.cli.session import Session
from spcli.errors import UsageError, did_you_mean

if TYPE_CHECKING:
    from spcli.engine.runner import Outcome, Runner
    from spcli.insight.sides import At, Side


@click.command()
@click.option(
    "--security",
    "securities",
    multiple=True,
    metavar="ID",
    help="A stock's id, ticker, ISIN or name. May be repeated.",
)
@options.day("Default: the last stored day or, with --security, the data's last.")
@click.option(
    "--by",
    type=click.Choice(["security", "sector", "country", "currency", "event", "term"]),
    help="One whole table of the day's move. In a pipe, the default is security, or term.",
)
@options.series
@options.current
@options.reading
def explain(
    session: Session,
    securities: tuple[str, ...],
    day: date | None,
    by: str | None,
    currency: str | None,
    return_type: str | None,
) -> int:
    """Show why a stock is in or out, or why the level moved.

    With --security: the stock's value, threshold and margin at each rule of the rebalance that
    select takes. Without: a stored day's return by stock, sector, country and currency, and its
    divisor changes. For an index made of series: the terms behind the day's allocation.

    \b
    Examples:
      spidx explain --index sp500-low-vol --data ./market --security KO
      spidx explain --index sp500-low-vol --data ./market --date 2020-03-16
    """
    if securities and (by or currency or return_type):
        raise UsageError("--by, --currency and --return-type are for a day's move, not --security")
    if session.current and not securities:
        raise UsageError("--current changes a selection, so it needs --security")
    from spcli.insight.series import Labels

    _lay_out_accounts(session)
    if securities:
        from spcli.insight.trail import explain_securities

        return session.read(lambda index: explain_securities(index, securities, day))
    from spcli.insight.move import explain_move

    return session.read(lambda index: explain_move(index, day, Labels(currency, return_type), by))


@click.command()
@click.option(
    "--against",
    required=True,
    metavar="WHAT",
    help="A file of levels or holdings, another output folder, or another index's id.",
)
@click.option(
    "--tolerance",
    type=click.FloatRange(0, 1),
    metavar="FRACTION",
    help="Exit 6 if a return or weight differs by more (0.0001 is 1 bp), or a side is stale.",
)
@options.first
@options.last
@options.series
@options.variant
@click.option("--column", metavar="HEADING", help="The file's column of levels or weights.")
@options.day("The day of our holdings. Default: the file's own.")
@click.option(
    "--at",
    type=click.Choice(["close", "open", "proforma"]),
    help="Our holdings at that day's close, at the next open, or as a pro-forma's targets.",
)
@click.option(
    "--by",
    type=click.Choice(["series", "day", "security"]),
    help="One whole table. In a pipe, the default is series, and for holdings security.",
)
@options.reading
def compare(
    session: Session,
    against: str,
    tolerance: float | None,
    first: date | None,
    last: date | None,
    currency: str | None,
    return_type: str | None,
    variant: str | None,
    column: str | None,
    day: date | None,
    at: "At | None",
    by: str | None,
) -> int:
    """Set stored results against a file, a folder or another index.

    For levels: the tracking error, and the first and the worst days with our events on them. For
    holdings: the names missing on either side, and the differences in weight.

    \b
    Examples:
      spidx compare --index sp500-low-vol --data ./market --against official.xls
      spidx compare --index sp500-low-vol --data ./market --against fund.csv --date 2021-11-30
      spidx compare --all --data ./market --against ./rerun --tolerance 1e-9 --quiet
    """
    options.require_order(first, last)
    if tolerance is not None and not tolerance >= 0:
        raise UsageError("--tolerance must be a number")
    from spcli.insight import comparison
    from spcli.insight.series import Labels
    from spcli.insight.sides import Moment

    series, moment = Labels(currency, return_type, variant), Moment(day, at)
    terms = comparison.Terms(series, first, last, moment, tolerance, by)
    breaches: list[tuple[str, str]] = []

    def step(index: "Runner[Any]") -> "Outcome":
        account = comparison.compare(index, _other_side(session, index, against, column), terms)
        breaches.extend((index.id, breach) for breach in account.breaches)
        return account

    _lay_out_accounts(session)
    status, exceeded = session.read(step), comparison.ToleranceError.exit_status
    for index_id, breach in breaches:
        session.messages.error(breach, index_id if session.several else None, status=exceeded)
    return status or (exceeded if breaches else 0)


@click.command()
@options.series
@options.variant
@options.wait
@options.jobs
@options.reading
def report(
    session: Session, currency: str | None, return_type: str | None, variant: str | None
) -> int:
    """Write the stored results as one page, OUT/ID/report.html.

    The page needs no network, and prints well. Run this again after a night to bring it up to date.

    \b
    Examples:
      spidx report --index ossiam-em-mv
      spidx report --all --data ./market --return-type NTR
    """
    from spcli.insight.series import Labels
    from spcli.report.page import write_report

    return session.read(partial(write_report, wanted=Labels(currency, return_type, variant)))


def _other_side(session: Session, index: "Runner[Any]", what: str, column: str | None) -> "Side":
    from spcli.insight.sides import Side

    path = Path(what)
    if path.is_dir():
        return Side.of_folder(index, path)
    if path.exists():
        from spcli.importing.figures import read_figures

        table = read_figures(path, session.read_options, index.notices, index.id, column)
        return Side.of_file(what, table)
    if what not in session.catalog:
        hint = "" if path.suffix else did_you_mean(what, session.catalog.paths)
        raise UsageError(f"--against: '{what}' is no file, folder or index.{hint}")
    return Side.of_index(session.workspace.runner(what), what)


def _lay_out_accounts(session: Session) -> None:
    if session.format == "table":
        from spcli.report.account import show_account

        session.view = show_account


COMMANDS = (explain, compare, report)

"""The command that turns downloads into the tables of a data folder."""

from pathlib import Path
from typing import Any

import click

from spcli.cli import options
from spcli.cli.session import Session
from spcli.errors import UsageError, did_you_mean


def _pairs(_: click.Context, __: click.Parameter, texts: tuple[str, ...]) -> dict[str, str]:
    pairs = [text.rpartition("=") for text in texts]
    if any(not (theirs and ours) for theirs, _, ours in pairs):
        raise click.BadParameter('write it as "Heading=column", as in --map "Slot=close"')
    return {theirs.strip(): ours.strip() for theirs, _, ours in pairs}


@click.command("import")
@click.argument("files", nargs=-1, required=True, type=options.FOLDER)
@click.option(
    "--data",
    type=options.FOLDER,
    metavar="FOLDER",
    required=True,
    envvar="SPIDX_DATA",
    show_envvar=True,
    help="The data folder. It is made if need be.",
)
@click.option("--id", metavar="ID", help="The security or series of a file that holds one.")
@click.option("--as", "table", metavar="TABLE", help="The table, if the columns do not show it.")
@click.option(
    "--map",
    "mapping",
    multiple=True,
    metavar="HEADING=COLUMN",
    callback=_pairs,
    help="What a heading means, or the MIC of an exchange's name. May be repeated.",
)
@click.option("--universe", metavar="NAME", help="Make the securities members of this universe.")
@options.day("The day of a file that states none.")
@click.option(
    "--closes",
    type=click.Choice(["traded", "split-adjusted", "adjusted"]),
    help="What the closes are. Default: judged from the file.",
)
@click.option(
    "--base", metavar="CURRENCY", callback=options.in_capitals, help="What rates are quoted per."
)
@click.option("--suffix", metavar="TEXT", help="Added to tickers to make ids, as .NS is in TCS.NS.")
@click.option(
    "--exchange",
    metavar="MIC",
    callback=options.in_capitals,
    help="Where the securities are listed.",
)
@click.option("--country", metavar="CODE", help="Their domicile. Default: the exchange's country.")
@click.option("--currency", metavar="CODE", help="That of the quotes. Default: the exchange's.")
@options.saved_forms
@options.force("Replace stored values that differ, and keep the old rows in superseded/.")
@click.option("--dry-run", is_flag=True, help="Say what would be imported, and write nothing.")
@options.output
@options.with_session
def import_(session: Session, files: tuple[Path, ...], dry_run: bool, **asked: Any) -> None:
    """Turn downloads into tables, and merge them into a data folder.

    FILES are price histories, dividends and splits, a fund's holdings, exchange rates, index
    levels, or any of the folder's own tables. A folder stands for the files in it.

    \b
    Examples:
      spidx import downloads/*.HK.csv --data ./market
      spidx import holdings.csv --universe my-stocks --data ./market
      spidx import koersen.csv --id ASML.AS --map Slot=close --data ./market
    """
    from spcli.engine.runner import Outcome
    from spcli.importing.merging import import_files
    from spcli.importing.request import Request
    from spcli.market.schema import TABLES
    from spcli.notices import Notices

    if (table := asked["table"]) and table not in TABLES:
        raise UsageError(f"--as: there is no table '{table}'.{did_you_mean(table, TABLES)}")
    assert session.data
    request, notices = Request(**asked, options=session.read_options), Notices()
    summary = import_files(
        files, session.data, request, notices, force=session.force, dry_run=dry_run
    )
    session.messages.relay(notices)
    if dry_run:
        session.messages.notice("This was a dry run: nothing is written")
    elif not (summary["added"] + summary["changed"]).sum():
        session.messages.notice("The folder has all of this already: nothing is written")
    session.show({"": Outcome(summary)})


COMMANDS = (import_,)

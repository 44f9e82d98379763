"""The sweep command."""

from dataclasses import replace
from datetime import date

import click

from spcli.cli import options
from spcli.cli.session import Session


@click.command()
@click.option(
    "--set",
    "assignments",
    multiple=True,
    required=True,
    metavar="KEY=V1,V2",
    help="A config key, with dots, and its values in YAML. May be repeated.",
)
@options.first
@options.last
@options.series
@options.indices
@options.data
@options.strict
@options.jobs
@options.scheduler
@options.output
@options.with_session
def sweep(
    session: Session,
    assignments: tuple[str, ...],
    first: date | None,
    last: date | None,
    currency: str | None,
    return_type: str | None,
) -> int:
    """Backtest every combination of some config values.

    Prints a row for each, over the same days. A value holds throughout history. Nothing is stored.

    \b
    Examples:
      spidx sweep --index sp500-low-vol --set select.count=50,100 --set weight.cap=null,0.025
      spidx sweep --index ossiam-em-mv --set 'schedule.months=[3,9],[6,12]' --jobs 2
    """
    options.require_order(first, last)
    from spcli.engine.batch import Task
    from spcli.engine.runner import Outcome
    from spcli.scaling.sweep import Trial, compared, variants

    grid = variants(session.catalog, session.ids, assignments)
    trial = Trial(first, last, currency, return_type)
    results = session.run([Task(each.index, trial, variant=each.catalog) for each in grid])
    trials = []
    for variant, result in zip(grid, results, strict=True):
        session.tell(replace(result, error=None), variant.index if session.several else None)
        if result.error:
            session.tell(result, str(variant))
        elif result.outcome:
            trials.append((variant, result.outcome.table))
    session.tell_of_data()
    if trials:
        session.show({"": Outcome(compared(trials))})
    return next((result.error.exit_status for result in results if result.error), 0)


COMMANDS = (sweep,)

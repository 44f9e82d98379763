"""python -m benchmarks [CASE ...]"""

import sys
import tempfile
from pathlib import Path

import click

from benchmarks import cases, reading, rivals, stream
from benchmarks.harness import HERE, Bench, Failed, Skipped, python, run
from benchmarks.table import heading

_IN_ORDER = (
    *(cases.backtest, rivals.bt, rivals.vectorbt, cases.rebalance, rivals.script, rivals.solve),
    *(cases.night_of_all, cases.start, cases.growth, cases.largest, cases.night, cases.jobs),
    *(cases.managed_risk, stream.stream, reading.csv, reading.check),
    *(cases.explaining, cases.rebalance_all),
)
CASES = {case.__name__.replace("_", "-"): case for case in _IN_ORDER}
_LISTING = "\n".join(f"  {name:14}{case.__doc__}" for name, case in CASES.items())


@click.command(epilog=f"\b\nCases:\n{_LISTING}")
@click.argument("names", metavar="[CASE]...", nargs=-1, type=click.Choice(list(CASES)))
@click.option("--rounds", type=click.IntRange(1), help="Default: each case's own number.")
def main(names: tuple[str, ...], rounds: int | None) -> None:
    """Time spidx against floors and peers, and print a Markdown table. Default: every case."""
    run(python("-m", "compileall", "-q", HERE.parent / "spcli"))
    click.echo(heading())
    remarks, status = [], 0
    for name in names or CASES:
        with tempfile.TemporaryDirectory(prefix="spidx-benchmark-") as scratch:
            try:
                for row in CASES[name](Bench(Path(scratch), rounds)):
                    click.echo(row)
            except Skipped as reason:
                remarks.append(f"Skipped `{name}`: {reason}")
            except Failed as error:
                remarks.append(f"Failed `{name}`: {error}")
                status = 1
    for remark in remarks:
        click.echo(f"\n{remark}")
    sys.exit(status)


main(prog_name="python -m benchmarks")

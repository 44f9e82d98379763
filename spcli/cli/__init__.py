"""The command line. Commands import the engine only when they run, so that help is instant."""

import signal
import sys
from typing import Any, NoReturn

import click

from spcli import __version__
from spcli.cli import (
    catalog,
    check,
    holdings,
    import_,
    insight,
    levels,
    process,
    reviews,
    schema,
    sweep,
)
from spcli.cli.messages import Messages
from spcli.errors import as_failure


@click.group(context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100})
@click.version_option(__version__, prog_name="spidx")
def spidx() -> None:
    """Rebalance and calculate rules-based indices.

    \b
    Examples:
      spidx rebalance --index ossiam-em-mv
      spidx backtest --index sp500-low-vol --data ./market --from 2015-02-01
      spidx level --all --data ./market --out ./out --quiet

    Without --data, commands run on a synthetic sample market.

    \b
    Exit status: 0 done, 1 internal error, 2 usage or config, 3 data,
    4 infeasible limits, 5 locked by another run, 6 compare's tolerance exceeded.
    """


for _module in (reviews, levels, holdings, catalog, import_, check, insight, sweep, schema):
    for _command in _module.COMMANDS:
        spidx.add_command(_command)


def main() -> NoReturn:
    process.prepare()
    signal.signal(signal.SIGTERM, _stop)
    signal.signal(signal.SIGINT, _stop)
    process.leave(run(sys.argv[1:]))


def run(arguments: list[str]) -> int:
    """A whole command, to its exit status."""
    messages = Messages()
    try:
        status = spidx.main(arguments, "spidx", standalone_mode=False, obj=messages)
        return status if isinstance(status, int) else 0
    except click.ClickException as error:
        messages.usage_error(error)
        return error.exit_code
    except _Stopped as stop:
        messages.error("Stopped. Each index is stored whole, as it was before or after its update.")
        return 128 + stop.signal_number
    except Exception as error:
        failure = as_failure(error)
        messages.error(str(failure))
        return failure.exit_status


class _Stopped(BaseException):
    def __init__(self, signal_number: int) -> None:
        self.signal_number = signal_number


def _stop(signal_number: int, _: Any) -> NoReturn:
    raise _Stopped(signal_number)

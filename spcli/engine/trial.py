"""Whether an index can run on the data, found out without storing anything."""

from contextlib import suppress
from dataclasses import replace
from operator import methodcaller

from spcli.engine import batch
from spcli.engine.files import LEVELS
from spcli.engine.needs import lacking
from spcli.engine.runner import Workspace
from spcli.engine.stocks.commands import StockRunner
from spcli.errors import DataError, TooEarlyError
from spcli.store.memory import MemoryStore


def trial(workspace: Workspace, index_id: str) -> str:
    """What was shown to work. Having the inputs is not enough: a rate may be missing, say."""
    if needs := lacking(workspace, index_id):
        raise DataError(*(f"lacks {what}" for what in needs))
    index = workspace.runner(index_id)
    if not isinstance(index, StockRunner):
        scratch = replace(workspace, store=MemoryStore(), strict=False, _runners={})
        step = methodcaller("backtest", None, None)
        batch.outcome_of(batch.write(scratch, [index_id], step, step), lambda notices: None)
        days = scratch.store.read(index_id).table(LEVELS)["date"].sort()
        return f"its backtest works, from {days[0]} to {days[-1]}"
    count = len(index.weight(None).table)
    # With a stored history the levels start from it, and otherwise from a launch.
    with suppress(TooEarlyError):  # the first rebalance may not be effective yet
        index.history_at(index.as_of(None))
    return f"its latest rebalance works, with {count:,} holdings"

"""Whether an index can run on the data, found out without storing anything."""

from contextlib import suppress

from spcli.engine.needs import lacking
from spcli.engine.runner import Workspace
from spcli.engine.stocks import StockRunner
from spcli.errors import DataError, TooEarlyError


def trial(workspace: Workspace, index_id: str) -> str:
    """What was shown to work. Having the inputs is not enough: a rate may be missing, say."""
    if needs := lacking(workspace, index_id):
        raise DataError(*(f"lacks {what}" for what in needs))
    index = workspace.runner(index_id)
    last = index.as_of(None)
    if not isinstance(index, StockRunner):
        return f"it has all its inputs, up to {last}"
    count = len(index.weight(None).table)
    # With a stored history the levels start from it, and otherwise from a launch.
    with suppress(TooEarlyError):  # the first rebalance may not be effective yet
        index.history_at(last)
    return f"its latest rebalance works, with {count:,} holdings"

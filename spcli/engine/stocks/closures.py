"""How much of an index is on holiday, for rules that skip such days."""

from datetime import date
from typing import Any

import numpy as np

from spcli.arrays import Bools, Floats
from spcli.calendar.exchanges import positions
from spcli.days import DAY, Days
from spcli.engine.stocks.chronicle import Chronicler
from spcli.engine.stocks.history import History
from spcli.sets import distinct


def closed_weight(index: Chronicler[Any], history: History, days: Days) -> Floats:
    """The weight on closed exchanges, by the target weights of the last rebalance before."""
    closed, rows = np.zeros(len(days)), positions(days)
    last: date = days[-1].item()
    for review in index.reviews(history.start, last - DAY):
        if review.kind == "rebalance" and (plan := history.plan_of(review)):
            since = days > np.datetime64(review.effective)
            listed = index.market.securities.attribute(
                "exchange", plan.holdings.codes, review.price
            )
            closed[since] = 0.0
            for exchange in distinct(listed).tolist():
                is_open = index.workspace.exchanges.sessions(exchange).open[rows]
                closed[since & ~is_open] += plan.weights[listed == exchange].sum()
    return closed


def without_level(index: Chronicler[Any], history: History, days: Days) -> Bools:
    """The days that `no_level_if_closed` takes out of the published series."""
    return _too_closed(index, history, days, "no_level_if_closed")


def without_rebalance(index: Chronicler[Any], history: History, days: Days) -> Bools:
    """The days on which `no_rebalance_if_closed` keeps risk control from trading."""
    return _too_closed(index, history, days, "no_rebalance_if_closed")


def _too_closed(index: Chronicler[Any], history: History, days: Days, key: str) -> Bools:
    skipped = np.zeros(len(days), dtype=np.bool_)
    for period in index.definition.periods:
        inside = (days >= np.datetime64(period.start)) & (days < np.datetime64(period.until))
        if (limit := getattr(period.rules, key)) and inside.any():
            closed = closed_weight(index, history, days[inside])
            skipped[inside] = closed >= limit - 1e-12
    return skipped

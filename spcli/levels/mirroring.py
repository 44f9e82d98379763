"""An index that follows others: when it looks at them, and at what price it takes a stock in."""

from datetime import date

import numpy as np

from spcli.arrays import Codes, Floats
from spcli.days import DAY
from spcli.levels.upkeep import LONGEST_WAIT, Setting


def mirror_days(after: date, through: date, setting: Setting) -> list[date]:
    """Those on which what it must hold may change. A night looks on no others than a backtest."""
    securities = setting.market.securities
    days = [day for name in ("country", "exchange") for _, day, *_ in securities.changes(name)]
    days += [first + DAY for _, first in _first_closes(after, through, setting) if first]
    return [day for day in days if after < day <= through] + setting.upkeep.change_days(
        after, through
    )


def awaited(close: date, day: date, setting: Setting) -> list[int]:
    """Spun-off companies that a parent index holds at zero: they have no price to enter at."""
    spun_off = _first_closes(close, day, setting)
    return [child for child, first in spun_off if first is None or first > close]


def price_factors(codes: Codes, close: date, day: date, setting: Setting) -> Floats:
    """From a close to the next open, for stocks that enter after the actions in between."""
    factors = np.ones(len(codes))
    for each in setting.market.adjustments.between(close, day):
        if each.action.type == "spin_off" and each.cash < each.before:
            factors[codes == each.action.code] *= 1 - each.cash / each.before
        elif each.action.type != "requote" and each.before > 0:
            factors[codes == each.action.code] *= each.after / each.before
    return factors


def _first_closes(after: date, through: date, setting: Setting) -> list[tuple[int, date | None]]:
    """Each recently spun-off company, and its first close since the ex-date, if it has had one."""
    return [
        (action.other, setting.first_close(action.other, action.ex_date, through))
        for action in setting.market.actions.between(after - LONGEST_WAIT, through)
        if action.type == "spin_off" and action.other is not None
    ]

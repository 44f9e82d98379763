"""Index shares that are set on a price date and wait for their effective date."""

from dataclasses import replace
from datetime import date
from typing import NamedTuple

import numpy as np

from spcli.arrays import Floats
from spcli.calendar.schedule import Review
from spcli.config.universe import Maintenance
from spcli.levels.book import Holdings
from spcli.levels.upkeep import Setting
from spcli.market.adjustments import Adjustment
from spcli.sets import among


class Target(NamedTuple):
    review: Review
    holdings: Holdings  # zero shares for a stock that is dropped

    def as_of(self, day: date, setting: Setting) -> tuple[Holdings, Floats]:
        """Adjusted for splits and rights, less those who have left; and each price's factor."""
        review, codes = self.review, self.holdings.codes
        day = min(day, review.effective)
        shares, price_factors = self.holdings.shares.copy(), np.ones(len(codes))
        for adjustment in setting.market.adjustments.between(review.price, day, codes):
            action = adjustment.action
            if action.type in ("split", "rights"):
                i = codes.searchsorted(action.code)
                rules = setting.upkeep.maintenance(action.ex_date)
                shares[i] *= share_factor(adjustment, rules)
                price_factors[i] *= adjustment.after / adjustment.before
        gone = [action.code for action in setting.endings(review.reference, day)]
        if review.kind == "rebalance" or setting.upkeep.maintenance(day).leavers == "remove":
            gone += setting.upkeep.leavers(review.reference, day).tolist()
        shares[among(codes, gone)] = 0.0
        return replace(self.holdings, shares=shares), price_factors


def share_factor(adjustment: Adjustment, rules: Maintenance) -> float:
    """Index shares after a split or a rights issue, for each one before."""
    action = adjustment.action
    assert action.ratio
    if action.type == "split":
        return action.ratio
    if not adjustment.after < adjustment.before:  # out of the money
        return 1.0
    return (
        1 + action.ratio if rules.rights == "market_cap" else adjustment.before / adjustment.after
    )

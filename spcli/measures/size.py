"""Market capitalisation at the latest close and rate."""

import numpy as np

from spcli.arrays import Bools, Codes, Floats
from spcli.days import as_days
from spcli.market.view import MarketView


def share_values(view: MarketView, codes: Codes, currency: str, needed: Bools) -> Floats:
    """The latest closes in one currency. Only the `needed` stocks must have a rate."""
    closes = view.latest_closes(codes)
    rates = view.conversion(codes, as_days(view.day), currency, needed & ~np.isnan(closes))
    return closes * rates[0]


def market_caps(
    view: MarketView, codes: Codes, currency: str, needed: Bools
) -> tuple[Floats, Floats]:
    """Full and float-adjusted. NaN without a close or a share count."""
    view.require_table("shares")
    counts = view.share_counts(codes)
    full = counts.shares * share_values(view, codes, currency, needed & ~np.isnan(counts.shares))
    return full, full * counts.iwf

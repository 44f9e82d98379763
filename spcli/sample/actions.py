"""The table of corporate actions, with amounts taken from the closes before them."""

import numpy as np
import polars as pl

from spcli.market.schema import ACTION_TYPES
from spcli.sample.currencies import Currencies
from spcli.sample.listings import Listings
from spcli.sample.timeline import Timeline
from spcli.sample.trading import Trading

_DAYS_OF_NOTICE = 14
_DIGITS = 4


def actions_table(
    timeline: Timeline, listings: Listings, trading: Trading, currencies: Currencies
) -> pl.DataFrame:
    parts = [
        _events(timeline, listings, trading),
        _dividends(timeline, listings, trading, currencies),
    ]
    return pl.concat(parts, how="diagonal").with_columns(
        pl.col("amount", "ratio").fill_nan(None).round_sig_figs(_DIGITS),
        pl.col("other_id", "currency").replace("", None),
    )


def _events(timeline: Timeline, listings: Listings, trading: Trading) -> pl.DataFrame:
    codes = listings.fated(*ACTION_TYPES)
    kind, rows, partner = listings.fate[codes], listings.event[codes], listings.partner[codes]
    part, close = listings.part[codes], trading.closes[rows - 1, codes]
    for_stock = (kind == "merger") & (partner >= 0)
    in_stock = (1 - part) * close / trading.closes[rows - 1, partner]
    no_cash = (kind == "spin_off") | (for_stock & (part == 0))
    ex_dates = timeline.days[rows]
    return pl.DataFrame(
        {
            "ex_date": ex_dates,
            "security_id": listings.ids[codes],
            "type": kind,
            "amount": np.where(no_cash, np.nan, part * close),
            "ratio": np.where(for_stock, in_stock, listings.ratio[codes]),
            "other_id": np.where(partner >= 0, listings.ids[partner], ""),
            # A delisting comes without warning.
            "announced": np.where(
                kind == "delisting", np.datetime64("NaT", "D"), ex_dates - _DAYS_OF_NOTICE
            ),
        }
    )


def _dividends(
    timeline: Timeline, listings: Listings, trading: Trading, currencies: Currencies
) -> pl.DataFrame:
    rows, codes = trading.dividend_rows, trading.dividend_codes
    amounts = trading.payout[codes] * trading.closes[rows - 1, codes]
    in_dollars = listings.fate[codes] == "dollar_dividends"
    rates = currencies.per_usd(listings.currency[codes[in_dollars]])
    amounts[in_dollars] /= rates[rows[in_dollars] - 1, np.arange(in_dollars.sum())]
    return pl.DataFrame(
        {
            "ex_date": timeline.days[rows],
            "security_id": listings.ids[codes],
            "amount": amounts,
            "currency": np.where(in_dollars, "USD", ""),
        }
    ).with_columns(type=pl.lit("dividend"))

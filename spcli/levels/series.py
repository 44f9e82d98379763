"""The published series, each a function of the daily valuations alone."""

from collections.abc import Sequence
from datetime import date

import numpy as np
import polars as pl

from spcli.arrays import Floats, fill_forward, ratio
from spcli.config.index import Base
from spcli.days import Days
from spcli.levels.opening import DivisorChange

STANDARD = "standard"
LEVELS = {
    "date": pl.Date(),
    "index": pl.String(),
    "currency": pl.String(),
    "return_type": pl.String(),
    "variant": pl.String(),
    "level": pl.Float64(),
    "divisor": pl.Float64(),
}


def level_table(
    index_id: str, valuations: pl.DataFrame, currencies: Sequence[str], base: Base
) -> pl.DataFrame:
    """PR, TR and NTR in each currency, for the days on which that currency has a rate."""
    days, value = valuations["date"].to_numpy(), valuations["market_value"].to_numpy()
    # Points over the price level are dividends over market value, in any currency.
    reinvested = {"PR": np.ones(len(days))} | {
        name: (1 + np.nan_to_num(ratio(valuations[column].to_numpy(), value))).cumprod()
        for name, column in (("TR", "dividends"), ("NTR", "net_dividends"))
    }
    series = []
    for currency in currencies:
        rate = np.ones(len(days))
        if currency != currencies[0]:
            rate = valuations[f"rate_{currency}"].to_numpy()
        known = ~np.isnan(rate)
        if not known.any():
            continue
        price, drift = _in_currency(valuations, rate)
        levels = {
            name: rebased(days[known], (price * g)[known], base) for name, g in reinvested.items()
        }
        scale = base.value / price[known][_anchor(days[known], base.date)]
        divisor = (valuations["divisor"].to_numpy() / drift / scale)[known]
        series += [
            series_rows(index_id, currency, name, STANDARD, days[known], level, divisor)
            for name, level in levels.items()
        ]
    return pl.concat(series).sort("date", maintain_order=True)


def series_rows(
    index_id: str,
    currency: str,
    return_type: str,
    variant: str,
    days: Days,
    levels: Floats,
    divisors: Floats | None = None,
) -> pl.DataFrame:
    labels = {
        "index": index_id,
        "currency": currency,
        "return_type": return_type,
        "variant": variant,
    }
    divisors = np.full(len(days), np.nan) if divisors is None else divisors
    repeated = {
        name: pl.Series([text]).new_from_index(0, len(days)) for name, text in labels.items()
    }
    columns = {"date": days, **repeated, "level": levels, "divisor": divisors}
    return pl.DataFrame(columns, nan_to_null=True)


def rebased(days: Days, levels: Floats, base: Base) -> Floats:
    """At the base value on the base date, if the days cover it, and otherwise on the first."""
    anchor = _anchor(days, base.date)
    scaled = levels * (base.value / levels[anchor])
    scaled[levels == levels[anchor]] = base.value  # exactly
    return scaled


def event_table(
    index_id: str, changes: Sequence[DivisorChange], levels: pl.DataFrame, ids: pl.Series
) -> pl.DataFrame:
    """Each divisor change, in the index's own currency: that of the first row of `levels`."""
    own = levels.filter(currency=levels["currency"][0], return_type="PR", variant=STANDARD)
    days = np.array([change.day for change in changes], dtype="datetime64[D]")
    previous = own["date"].to_numpy().searchsorted(days) - 1
    before, after = np.array([(c.value_before, c.value_after) for c in changes]).reshape(-1, 2).T
    level = own["level"].to_numpy()[previous]
    return pl.DataFrame(
        {
            "date": days,
            "index": pl.Series([index_id] * len(days), dtype=pl.String),
            "cause": pl.Series([change.cause for change in changes], dtype=pl.String),
            "security_id": ids.gather(pl.Series([c.code for c in changes], dtype=pl.Int64)),
            "after_close_of": own["date"].gather(previous),
            "market_value_before": before,
            "market_value_after": after,
            "divisor_before": ratio(before, level),
            "divisor_after": ratio(after, level),
            "turnover": np.array([change.turnover for change in changes], dtype=np.float64),
        },
        nan_to_null=True,
    )


def _anchor(days: Days, base_date: date | None) -> int:
    if base_date is None or not days[0] <= np.datetime64(base_date) <= days[-1]:
        return 0
    return int(days.searchsorted(np.datetime64(base_date), side="right")) - 1


def _in_currency(valuations: pl.DataFrame, rate: Floats) -> tuple[Floats, Floats]:
    """The price level, and the factor that keeps it still while the index is empty."""
    level, empty = valuations["level"].to_numpy(), valuations["divisor"].to_numpy() == 0
    empty[0] = False
    carried = fill_forward(rate)
    undone = np.where(empty, np.nan_to_num(np.roll(carried, 1) / carried, nan=1.0), 1.0).cumprod()
    converted = level * carried * undone
    still = fill_forward(np.where(empty, np.nan, converted))
    return np.where(np.isnan(still), converted, still), undone

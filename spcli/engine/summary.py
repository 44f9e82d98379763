"""A history's return, risk and turnover, for each of its series."""

import numpy as np
import polars as pl

DAYS_A_YEAR = 365.25
SERIES = ("index", "currency", "return_type", "variant")


def summary(levels: pl.DataFrame, turnover: float | None) -> pl.DataFrame:
    """Annualised by the days that the series really has, since calendars differ.

    `turnover` is the one-way total of the whole history.
    """
    years = (levels["date"][-1] - levels["date"][0]).days / DAYS_A_YEAR
    rows = []
    for labels, series in levels.partition_by(SERIES, as_dict=True).items():
        level, first, last = series["level"].to_numpy(), series["date"][0], series["date"][-1]
        length = (last - first).days / DAYS_A_YEAR
        alive = level[:-1] > 0
        returns = level[1:][alive] / level[:-1][alive] - 1
        rows.append(
            dict(zip(SERIES, labels, strict=True))
            | {
                "first_date": first,
                "last_date": last,
                "last_level": level[-1],
                "total_return": level[-1] / level[0] - 1,
                "annual_return": (level[-1] / level[0]) ** (1 / length) - 1 if length else None,
                "volatility": returns.std(ddof=1) * np.sqrt(len(returns) / length)
                if len(returns) > 1
                else None,
                "max_drawdown": (level / np.maximum.accumulate(level)).min() - 1,
                "turnover": turnover / years if years and turnover is not None else None,
            }
        )
    numbers = ("annual_return", "volatility", "turnover")
    return pl.DataFrame(rows, schema_overrides=dict.fromkeys(numbers, pl.Float64))

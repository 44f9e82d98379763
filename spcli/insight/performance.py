"""The return and risk of one series, as a whole and by calendar year."""

from typing import Any

import polars as pl

from spcli.engine.summary import summary

_YEARS = {
    "year": pl.Int64(),
    "partial": pl.Boolean(),
    **dict.fromkeys(("return", "volatility", "max_drawdown", "turnover"), pl.Float64()),
}


def with_drawdown(series: pl.DataFrame) -> pl.DataFrame:
    return series.select("date", "level", drawdown=pl.col("level") / pl.col("level").cum_max() - 1)


def overall(series: pl.DataFrame, changes: pl.DataFrame) -> dict[str, Any]:
    """The figures that a backtest prints."""
    return summary(series, float(changes["turnover"].sum())).row(0, named=True)


def by_year(series: pl.DataFrame, changes: pl.DataFrame) -> pl.DataFrame:
    """Each from the last close of the year before. Turnover is the year's own, one way."""
    years, rows = series["date"].dt.year(), []
    for year in years.slice(1).unique().sort():
        inside = (years == year).arg_true()
        start = max(inside[0] - 1, 0)
        span = series[start : inside[-1] + 1]
        if not span["level"][0]:
            break
        figures = overall(span, changes)
        turnover = changes.filter(pl.col("date").dt.year() == year)["turnover"].sum()
        last = span["date"][-1]
        unfinished = year == years[-1] and (last.month, last.day) < (12, 28)
        risk = figures["volatility"], figures["max_drawdown"]
        rows.append(
            (year, year == years[0] or unfinished, figures["total_return"], *risk, turnover)
        )
    return pl.DataFrame(rows, _YEARS, orient="row")

"""Value and quality ratios, from the latest reports known on a day."""

from datetime import date, timedelta

import numpy as np
import polars as pl

from spcli.arrays import Codes, Floats, ratio
from spcli.days import as_days
from spcli.errors import TooEarlyError
from spcli.market.dated import texts
from spcli.market.fx import major_unit
from spcli.market.view import MarketView
from spcli.notices import some_of

_YEAR_EARLIER = (320, 410)  # days between two period ends that count as a year
_STALE = timedelta(days=730)
_PER_SHARE = {
    "book_to_price": "book_value_per_share",
    "earnings_to_price": "earnings_per_share",
    "sales_to_price": "sales_per_share",
}


def fundamental_ratios(view: MarketView, codes: Codes, known_on: date) -> dict[str, Floats]:
    """NaN where a figure is missing. Infinite where a loss or a deficit makes it the worst."""
    reports = _latest_reports(view.earlier(known_on), codes)
    stale = (reports["period_end"] < known_on - _STALE).fill_null(False).to_numpy()
    if stale.any():
        names = some_of(view.ids(codes[stale]))
        view.notices.warn(f"fundamentals: on {known_on} those of {names} are over two years old")
    figure = {c.name: c.to_numpy() for c in reports.select(pl.col(pl.Float64)).get_columns()}
    earnings, book = figure["earnings_per_share"], figure["book_value_per_share"]
    equity, debt = figure["book_value"], figure["total_debt"]
    price = _price_of_reported_share(view, codes, reports)
    return {name: figure[column] / price for name, column in _PER_SHARE.items()} | {
        "return_on_equity": np.where((earnings < 0) | (book < 0), -np.inf, ratio(earnings, book)),
        "leverage": np.where(equity < 0, np.inf, ratio(debt, equity)),
        "accruals": ratio(
            figure["net_operating_assets"] - figure["net_operating_assets_before"],
            (figure["total_assets"] + figure["total_assets_before"]) / 2,
        ),
    }


def _latest_reports(view: MarketView, codes: Codes) -> pl.DataFrame:
    """A row per stock: its latest period as last stated, beside the one a year before."""
    known = view.fundamentals(codes).sort("code", "period_end", "date")
    if known.is_empty():
        raise TooEarlyError(f"fundamentals: no report of the universe is known by {view.day}")
    latest = known.unique("code", keep="last")
    apart = (pl.col("period_end_latest") - pl.col("period_end")).dt.total_days()
    before = (
        known.join(latest.select("code", period_end_latest="period_end"), on="code")
        .filter(apart.is_between(*_YEAR_EARLIER))
        .sort("code", -(apart - 365).abs(), "period_end", "date")
        .unique("code", keep="last")
        .select("code", "net_operating_assets", "total_assets")
    )
    wanted = pl.DataFrame({"code": codes})
    reports = wanted.join(latest, on="code", how="left")
    return reports.join(before, on="code", how="left", suffix="_before").sort("code")


def _price_of_reported_share(view: MarketView, codes: Codes, reports: pl.DataFrame) -> Floats:
    """Today's close in the report's currency, for a share as it was before later splits."""
    today = as_days(view.day)
    quoted = view.attribute("currency", codes).tolist()
    pairs = list(zip(quoted, texts(reports["currency"]).tolist(), strict=True))
    rates = {
        (own, reported): view.rates(today).required(
            own, reported or major_unit(own)[0], today, "a report in the fundamentals"
        )[0]
        for own, reported in sorted(set(pairs))
    }
    splits = view.split_factor(codes, reports["date"].fill_null(view.day).to_numpy())
    return view.latest_closes(codes) * splits * np.array([rates[pair] for pair in pairs])

"""What companies report each quarter: share counts and fundamentals."""

import numpy as np
import polars as pl

from spcli.arrays import Bools, Floats
from spcli.days import Days, add_months
from spcli.market.fx import major_unit
from spcli.market.schema import FUNDAMENTALS_TOTAL
from spcli.sample.currencies import Currencies
from spcli.sample.listings import Listings
from spcli.sample.recipe import Recipe
from spcli.sample.timeline import Timeline
from spcli.sample.trading import Trading

_NEGATIVE_BOOK_VALUES = 0.025
_BLANK_FIGURES = 0.003
_DAYS_TO_REPORT = (25, 60)


def shares_table(
    recipe: Recipe, timeline: Timeline, listings: Listings, trading: Trading
) -> pl.DataFrame:
    """A row on a security's first day, and one a month into each quarter."""
    quarters = np.searchsorted(timeline.days, _quarter_ends(recipe) + 32)
    quarters = quarters[(quarters > 0) & (quarters < len(timeline))]
    rows = np.maximum(np.append(0, quarters)[:, None], listings.first)
    reported = (np.diff(rows, axis=0, prepend=-1) > 0) & (rows < listings.end)
    reported[:, listings.fated("no_shares")] = False

    random = recipe.random("shares")
    shares = trading.shares * trading.issued(rows) * _wander(random, rows.shape, 0.006)
    revisions = random.normal(0, 0.04, rows.shape) * (random.random(rows.shape) < 0.05)
    iwf = np.clip(listings.iwf + revisions.cumsum(axis=0), 0.05, 1).round(2)
    iwf[:, listings.fated("zero_float")] = 0
    room = 0.5 * listings.chance("foreign room") + random.normal(0, 0.02, rows.shape).cumsum(axis=0)
    room = np.where(listings.given("foreign_room"), room.clip(0, 1).round(3), np.nan)
    columns = {"shares": shares.round(-3), "iwf": iwf, "foreign_room": room}
    return _rows(listings, reported, date=timeline.days[rows], **columns)


def fundamentals_table(
    recipe: Recipe,
    timeline: Timeline,
    listings: Listings,
    trading: Trading,
    currencies: Currencies,
    reporting: Bools,
) -> pl.DataFrame:
    ends = _quarter_ends(recipe)[:, None]
    random, shape = recipe.random("fundamentals"), (len(ends), len(listings))
    known = ends + random.integers(*_DAYS_TO_REPORT, shape)
    rows = np.searchsorted(timeline.days, known, side="right") - 1
    newcomer = listings.first > timeline.row(recipe.first_day) + 5
    reported = reporting & (known <= timeline.days[-1]) & (rows < listings.end)
    reported &= (~newcomer | (rows >= listings.first)) & (listings.fate != "no_fundamentals")

    in_dollars = listings.fate == "dollar_accounts"
    majors = np.array([major_unit(name)[0] for name in listings.currency.tolist()])
    rate = currencies.on_anchor(np.where(in_dollars, "USD", majors))
    priced = np.clip(timeline.anchor, listings.first, listings.end - 1)
    worth = trading.closes[priced, listings.all] * trading.shares * trading.issued(priced[None])[0]
    worth *= rate / currencies.on_anchor(listings.currency)

    equity = 0.45 * worth * listings.scatter("book", 0.6) * _wander(random, shape, 0.04)
    book = np.where(listings.chance("deficits") < _NEGATIVE_BOOK_VALUES, -0.2 * equity, equity)
    debt = 0.6 * equity * listings.scatter("debt", 0.8) * _wander(random, shape, 0.06)
    margin = random.normal(0.11, 0.08, shape[1]) + random.normal(0, 0.015, shape).cumsum(axis=0)
    sales = 1.4 * equity * listings.scatter("sales", 0.6) * _wander(random, shape, 0.03)
    shares = trading.shares * trading.issued(rows)
    figures = {
        "book_value_per_share": book / shares,
        "earnings_per_share": margin * equity / shares,
        "sales_per_share": sales / shares,
        "book_value": book,
        "total_debt": debt,
        "total_assets": 1.5 * equity + debt,
        "net_operating_assets": 0.8 * (equity + debt) * _wander(random, shape, 0.02),
    }
    for values in figures.values():
        values[random.random(shape) < _BLANK_FIGURES] = np.nan
    currency = np.where(in_dollars, "USD", "")
    table = _rows(listings, reported, date=known, period_end=ends, currency=currency, **figures)
    return table.with_columns(
        pl.col(pl.Float64).round_sig_figs(5), pl.col("currency").replace("", None)
    ).with_columns(pl.col(FUNDAMENTALS_TOTAL).round())


def _quarter_ends(recipe: Recipe) -> Days:
    """Far enough back that a report is known a year before the first day."""
    first = add_months(recipe.first_day, -15)
    months = np.arange(np.datetime64(first, "M"), np.datetime64(recipe.last_day, "M"))
    return months[months.astype(np.intp) % 3 == 0].astype("datetime64[D]") - 1


def _wander(random: np.random.Generator, shape: tuple[int, ...], step: float) -> Floats:
    return np.exp(random.normal(0, step, shape).cumsum(axis=0))


def _rows(listings: Listings, wanted: Bools, **grids: np.ndarray) -> pl.DataFrame:
    """The wanted cells of grids with a row per quarter and a column per security."""
    grids["security_id"] = listings.ids
    cells = {name: np.broadcast_to(grid, wanted.shape)[wanted] for name, grid in grids.items()}
    return pl.DataFrame(cells, nan_to_null=True)

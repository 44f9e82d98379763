"""Whether a night's prices have come. A gap is carried only once later prices show it to be one."""

from collections.abc import Collection
from datetime import date
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from spcli.calendar.business import BusinessDays
from spcli.calendar.published import ALL_DAYS
from spcli.days import DAY
from spcli.engine.stocks.history import History
from spcli.engine.stocks.sources import stocks_read
from spcli.errors import DataError
from spcli.sets import distinct, without

if TYPE_CHECKING:
    from spcli.engine.stocks.commands import StockRunner


class Late(NamedTuple):
    due: date  # the first calculation day that needs the prices
    exchange: str
    missing: date


def first_late(
    index: "StockRunner[Any]", history: History, through: date, closed: Collection[str]
) -> list[Late]:
    """The exchanges that hold up the earliest day. The history may be extended up to that day."""
    candidates = _silent_exchanges(index, history.day, through)
    for due in sorted({late.due for late in candidates}):
        found = [late for late in candidates if late.due == due and late.exchange not in closed]
        if found:
            needed = _exchanges_needed(index, history, due)
            if found := [late for late in found if late.exchange in needed]:
                return found
    return []


def refusal(index: "StockRunner[Any]", found: list[Late]) -> DataError:
    place = index.market.folder.place("prices")
    return DataError(
        *(
            f"{place}: {late.exchange} was open on {late.missing}, but has no prices for that day "
            f"or any later. Run again once they have come. If it did not open, add the day to "
            f"the 'holidays' table, or pass --closed {late.exchange}."
            for late in found
        )
    )


def _silent_exchanges(index: "StockRunner[Any]", after: date, through: date) -> list[Late]:
    market, found = index.market, []
    codes = stocks_read(index, through)
    for exchange in distinct(market.securities.attribute("exchange", codes, through)).tolist():
        if (latest := market.last_priced(exchange, after)) < through:
            sessions = BusinessDays(ALL_DAYS[index.workspace.exchanges.sessions(exchange).open])
            missing = sessions.next(latest)
            if (due := index.calendar.calculation.next_or_same(missing)) <= through:
                found.append(Late(due, exchange, missing))
    return found


def _exchanges_needed(index: "StockRunner[Any]", history: History, day: date) -> set[str]:
    """Those of the day's holdings and, if a review looks at the day, of the universe."""
    index.extend(history, min(day - DAY, index.data_span()[1]))
    book = index.next_open(history, history.ledger.book).book
    codes = without(book.holdings.codes, book.in_transit)
    for review in index.latest_reviews(day, "reference"):
        if day in (review.reference, review.price):
            codes = np.append(codes, index.universe.members(review.reference, review.effective))
    return set(index.market.securities.attribute("exchange", codes, day).tolist())

"""Indices in real time: from the stored close, through the next open, to the latest ticks."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import UTC, date, datetime, time
from math import nan
from typing import Any

import numpy as np

from spcli.arrays import Floats, Ints
from spcli.days import DAY, as_days
from spcli.engine.files import LEVELS
from spcli.engine.runner import Runner
from spcli.engine.stocks.commands import StockRunner
from spcli.engine.stocks.history import History
from spcli.engine.stocks.holdings import dividends_due
from spcli.errors import UsageError
from spcli.levels.opening import Opening
from spcli.levels.series import STANDARD
from spcli.market.fx import major_unit
from spcli.market.ticks import BadTick, Tick
from spcli.overlays.live import LiveIndex, LiveSeries, Quoted

Print = tuple[int, list[float]]  # a time in microseconds, and the level of each series
_MICROSECONDS = 1_000_000


class Board:
    """The latest price of each stock held and rate of each currency. It never grows."""

    def __init__(self, runners: Sequence[Runner[Any]], interval: float) -> None:
        self._stocks: dict[str, int] = {}
        self._currencies = {"USD": 0}
        self.days: list[date] = []  # each index's stored close, and the day that it opens
        market = runners[0].market
        market.lazy = True  # an open needs only the latest prices
        self.indices = [self._opened(runner) for runner in runners]
        self._listed = set(market.securities.ids)
        self._quoted = set(market.folder.read_optional("fx")["currency"].unique())
        # Prices come first and rates after them. The last price never ticks.
        self._first_rate = len(self._stocks) + 1
        self._values = [nan] * (self._first_rate + len(self._currencies))
        self._times = [0] * len(self._values)
        self._step, self._due = round(interval * _MICROSECONDS), 0
        # Wide enough for a day's session in any time zone.
        self._window = _midnight(min(self.days)), _midnight(max(self.days) + 2 * DAY)

    @property
    def labels(self) -> list[tuple[str, str, str, str]]:
        return [(i.id, s.currency, s.return_type, STANDARD) for i in self.indices for s in i.series]

    def place(self, tick: Tick) -> int | None:
        """Where the tick goes, or None if no index needs it. Refuses one that cannot be used."""
        moment, kind, name, value = tick
        if not self._window[0] <= moment < self._window[1]:
            raise BadTick(
                f"its time is outside the day that follows the stored close of {min(self.days)}. "
                "If that is out of date, run 'spidx level' first"
            )
        if kind != "rate" and name in self._listed:
            place = self._stocks.get(name)
        elif kind != "price" and name in self._currencies:
            place = self._first_rate + self._currencies[name]
            if name == "USD" and value != 1:
                raise BadTick("a dollar must be 1 per_usd")
        elif kind != "price" and name in self._quoted:
            place = None
        else:
            table = {"price": "securities", "rate": "fx"}.get(kind, "securities or the fx")
            raise BadTick(f"'{name[:40]}' is not in the {table} table")
        if place is not None and moment < self._times[place]:
            raise BadTick(f"a later tick of {name} has come already")
        return place

    def is_due(self, moment: int) -> bool:
        return moment > self._due

    def advance(self, moment: int) -> Iterator[Print]:
        """The levels at the end of each interval that is over before the moment."""
        if self._due:
            levels = self._levels()
            yield from ((due, levels) for due in range(self._due, moment, self._step))
        self._due = moment + -moment % self._step

    def record(self, place: int, moment: int, value: float) -> None:
        self._times[place], self._values[place] = moment, value

    def close(self) -> Iterator[Print]:
        """The last interval, which no later tick ends."""
        return self.advance(self._due + 1)

    def _levels(self) -> list[float]:
        prices, rates = np.split(np.array(self._values), [self._first_rate])
        return [level for index in self.indices for level in index.levels(prices, rates)]

    def _opened(self, index: Runner[Any]) -> LiveIndex:
        if not isinstance(index, StockRunner):
            raise UsageError(f"{index.id} holds no stocks, so it has no levels in real time")
        index.stored_history()  # refuses an index without one
        # Read afresh: opening an index that builds on this one extends this one's in memory.
        history = History(index.archive.ledger(index.setting), index.archive)
        securities = index.market.securities
        opening = index.next_open(history, history.ledger.book)
        book, codes = opening.book, opening.book.holdings.codes
        self.days += [book.day, opening.day]
        index.notices.note(f"Streaming {opening.day}, from the stored close of {book.day}")
        if index.definition.rules.derived:
            index.notices.note("Derived series are calculated at the close, and are not streamed")
        prices, stocks = book.closes.copy(), _places(self._stocks, securities.ids_of(codes))
        for code, price in book.final_prices.items():
            prices[book.position(code)], stocks[book.position(code)] = price, -1
        quoted = securities.attribute("currency", codes, opening.day).tolist()
        shares = self._amounts(book.holdings.shares, quoted)
        dividends = self._dividends(index, opening, quoted)
        closing = history.ledger.valuations.row(-1, named=True)
        series = [
            LiveSeries(
                row["currency"],
                row["return_type"],
                row["level"],
                int(_places(self._currencies, [row["currency"]])[0]),
                book.value * closing.get(f"rate_{row['currency']}", 1.0),
                dividends[row["return_type"]],
            )
            for row in index.stored.table(LEVELS).filter(date=book.day, variant=STANDARD).to_dicts()
        ]
        used = {*shares.currencies, *dividends["TR"].currencies, *(each.rate for each in series)}
        rates = {
            name: index.market.rates.required(
                "USD", name, as_days(book.day), f"streaming {index.id}", index.setting.fixing
            )[0]
            for name, place in self._currencies.items()
            if place in used
        }
        opening_rates = np.array([rates.get(name, nan) for name in self._currencies])
        return LiveIndex(index.id, shares, stocks, prices, opening_rates, series)

    def _dividends(
        self, index: StockRunner[Any], opening: Opening, quoted: list[str]
    ) -> dict[str, Quoted]:
        """The day's, as each return type reinvests them."""
        holdings, (paid, kept) = opening.book.holdings, dividends_due(index.market, opening)
        columns = holdings.codes.searchsorted(paid.codes)
        cash = holdings.shares[columns] * paid.amounts
        currencies = [
            c or quoted[i] for c, i in zip(paid.currencies.tolist(), columns, strict=True)
        ]
        parts = {"PR": cash * 0, "TR": cash, "NTR": cash * kept}
        return {name: self._amounts(part, currencies) for name, part in parts.items()}

    def _amounts(self, amounts: Floats, currencies: list[str]) -> Quoted:
        majors = [major_unit(currency) for currency in currencies]
        places = _places(self._currencies, [name for name, _ in majors])
        return Quoted(amounts / np.array([units for _, units in majors]), places)


def _places(known: dict[str, int], names: Iterable[str]) -> Ints:
    return np.array([known.setdefault(name, len(known)) for name in names], dtype=np.intp)


def _midnight(day: date) -> int:
    return int(datetime.combine(day, time(), UTC).timestamp()) * _MICROSECONDS

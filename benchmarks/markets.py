"""Large seeded markets: `python -m benchmarks.markets STOCKS YEARS` prints the folder of one.

A market has YEARS of index history after a warm-up for the volatility. Every stock is in the
universe `global-lmc`, and the American two fifths are in `sp500`. One stock in ten lists late, and
another is delisted. Prices are a folder of parts: one a year, and the last day on its own.
"""

import shutil
import sys
from datetime import date
from hashlib import sha256
from pathlib import Path

import numpy as np
import polars as pl

from spcli.cache import cache_folder
from spcli.calendar.exchanges import Exchanges
from spcli.market.folder import SYNTHETIC_MARK
from spcli.market.geography import Geography
from spcli.market.schema import SECTORS, TABLES

LAST_DAY = date(2025, 10, 15)
WARM_UP_DAYS = 450
HOMES = [
    *[("US", "XNYS", "USD")] * 4,
    ("JP", "XTKS", "JPY"),
    ("GB", "XLON", "GBP"),
    ("DE", "XETR", "EUR"),
    ("FR", "XPAR", "EUR"),
    ("CA", "XTSE", "CAD"),
    ("AU", "XASX", "AUD"),
]
PER_USD = {"JPY": 120.0, "GBP": 0.7, "EUR": 0.9, "CAD": 1.3, "AUD": 1.4, "SEK": 9.0}
QUARTER = 65  # weekdays


def market(stocks: int, years: int) -> Path:
    """Kept in the cache, and generated again if this file changes."""
    version = sha256(Path(__file__).read_bytes()).hexdigest()[:8]
    folder = cache_folder() / "benchmarks" / f"{stocks}x{years}-{version}"
    if not folder.is_dir():
        draft = folder.with_name(f".{folder.name}")
        shutil.rmtree(draft, ignore_errors=True)
        Generator(stocks, years).write(draft)
        draft.rename(folder)
    return folder


class Generator:
    def __init__(self, stocks: int, years: int) -> None:
        self.random = random = np.random.default_rng([stocks, years])
        last = np.datetime64(LAST_DAY)
        days = np.arange(last - int(years * 365.25) - WARM_UP_DAYS, last + 1)
        self.days = days[np.is_busday(days)]
        self.ids = pl.Series("security_id", [f"S{number:06}" for number in range(stocks)])
        self.home = np.arange(stocks) % len(HOMES)
        exchanges = Exchanges(Geography(None), pl.DataFrame(schema=TABLES["holidays"].schema))
        self.open = np.column_stack(
            [exchanges.are_open(np.full(len(self.days), mic), self.days) for _, mic, _ in HOMES]
        )
        fate, when = random.random(stocks), random.integers(400, len(self.days) - 10, stocks)
        self.listed = np.where(fate < 0.1, when, 0)
        self.delisted = np.where(fate > 0.9, when, len(self.days))
        self.beta = random.uniform(0.5, 1.5, stocks)
        self.noise = random.uniform(0.006, 0.025, stocks)
        self.quarter_day = random.integers(0, QUARTER, stocks)
        self.per_usd = np.array([PER_USD.get(currency, 1.0) for *_, currency in HOMES])[self.home]
        self.closes = random.uniform(20, 200, stocks) * self.per_usd
        self.traded = random.lognormal(16.5, 1.0, stocks) * self.per_usd

    def write(self, folder: Path) -> None:
        (folder / "prices").mkdir(parents=True)
        (folder / SYNTHETIC_MARK).write_text("A benchmark's market. All of it is invented.\n")
        tables = {"securities": self._securities(), "shares": self._shares(), "fx": self._rates()}
        tables["membership"] = self._membership()
        actions = [self._delistings()]
        years = self.days.astype("datetime64[Y]")
        for year in np.unique(years):
            prices, of_year = self._year(np.flatnonzero(years == year))
            actions += of_year
            tonight = prices["date"] == LAST_DAY
            prices.filter(~tonight).write_parquet(folder / "prices" / f"{year}.parquet")
            if tonight.any():
                prices.filter(tonight).write_parquet(folder / "prices" / "last-day.parquet")
        tables["actions"] = pl.concat(actions, how="diagonal")
        for name, table in tables.items():
            table.write_parquet(folder / f"{name}.parquet")

    def _year(self, rows: np.ndarray) -> tuple[pl.DataFrame, list[pl.DataFrame]]:
        random, shape, days = self.random, (len(rows), len(self.ids)), self.days[rows]
        trades = self.open[rows][:, self.home]
        trades &= (self.listed <= rows[:, None]) & (rows[:, None] < self.delisted)
        moves = random.normal(0.0002, 0.009, (len(rows), 1)) * self.beta
        moves += random.standard_normal(shape, dtype=np.float32) * self.noise
        closes = self.closes * np.exp((moves * trades).cumsum(axis=0))
        # A stock that starts the year dear splits two for one, and a cheap one the other way.
        row, in_dollars = int(trades.sum(axis=1).argmax()), self.closes / self.per_usd
        ratios = np.select([in_dollars > 300, in_dollars < 5], [2.0, 0.2], 1.0)
        split = np.flatnonzero((ratios != 1) & trades[row] & (self.listed < rows[row]))
        closes[row:, split] /= ratios[split]
        self.closes = closes[-1]
        due = (rows[:, None] % QUARTER == self.quarter_day) & (self.listed < rows[:, None])
        paid_on, payer = np.nonzero(trades & due)
        dividends = (closes[paid_on, payer] * 0.005).round(4)
        day, stock = np.nonzero(trades)
        close = closes[trades].round(4)
        volume = (self.traded[stock] * random.uniform(0.5, 1.5, len(close)) / close).round()
        prices = {"date": days[day], "security_id": self.ids[stock], "close": close}
        return pl.DataFrame(prices | {"volume": volume}), [
            self._actions("split", days[np.full(len(split), row)], split, ratio=ratios[split]),
            self._actions("dividend", days[paid_on], payer, amount=dividends),
        ]

    def _actions(self, kind: str, days: np.ndarray, stocks: np.ndarray, **terms) -> pl.DataFrame:
        table = pl.DataFrame({"ex_date": days, "security_id": self.ids[stocks], **terms})
        return table.with_columns(type=pl.lit(kind))

    def _delistings(self) -> pl.DataFrame:
        gone = np.flatnonzero(self.delisted < len(self.days))
        return self._actions("delisting", self.days[self.delisted[gone]], gone)

    def _securities(self) -> pl.DataFrame:
        homes = pl.DataFrame(HOMES, schema=["country", "exchange", "currency"], orient="row")
        sectors = pl.Series(self.random.choice(SECTORS, len(self.ids)))
        return homes[self.home].with_columns(self.ids, sector=sectors)

    def _shares(self) -> pl.DataFrame:
        shares = (self.traded * 250 / self.closes).round()
        return pl.DataFrame(
            {"date": self.days[self.listed], "security_id": self.ids, "shares": shares}
        )

    def _membership(self) -> pl.DataFrame:
        spells = pl.DataFrame({"security_id": self.ids, "added": self.days[self.listed]})
        american = spells.filter(np.array([home[0] == "US" for home in HOMES])[self.home])
        universes = {"global-lmc": spells, "sp500": american}
        return pl.concat(rows.with_columns(universe=pl.lit(u)) for u, rows in universes.items())

    def _rates(self) -> pl.DataFrame:
        walks = np.exp(self.random.normal(0, 0.003, (len(PER_USD), len(self.days))).cumsum(axis=1))
        return pl.concat(
            pl.DataFrame({"date": self.days, "currency": currency, "per_usd": rate * walk})
            for (currency, rate), walk in zip(PER_USD.items(), walks, strict=True)
        )


if __name__ == "__main__":
    print(market(int(sys.argv[1]), int(sys.argv[2])))

"""The Python interface: the commands' own steps, on one index."""

import datetime as dt
import logging
import os
import warnings
from collections.abc import Iterable
from operator import methodcaller
from pathlib import Path
from typing import TypedDict, Unpack

import polars as pl

from spcli.config.catalog import Catalog
from spcli.engine import batch
from spcli.engine.files import LEVELS
from spcli.engine.kinds import make_runner
from spcli.engine.reviews.incumbents import STOCK_LIST
from spcli.engine.runner import Workspace
from spcli.errors import SpidxError, UsageError
from spcli.market.folder import DataFolder
from spcli.market.market import Market
from spcli.market.reading import read_file, read_text
from spcli.market.reading.options import DateOrder, DecimalMark, ReadOptions
from spcli.notices import Notices
from spcli.sample import sample_folder
from spcli.scaling.mirror import Mirror
from spcli.store.folder import Store
from spcli.store.memory import MemoryStore

__all__ = ["DataWarning", "SpidxError", "backtest", "rebalance", "select", "weight"]

Place = str | os.PathLike[str]
Day = dt.date | str | None
Stocks = pl.DataFrame | Place | Iterable[str]

_log = logging.getLogger("spcli")


class DataWarning(UserWarning):
    """The data is in doubt, or synthetic."""


class Options(TypedDict, total=False):
    """The command line's options of the same names."""

    data: Place | None  # default: SPIDX_DATA, or else the sample market
    out: Place | None  # default: no stored history is read, and nothing is stored
    configs: Place | None
    current: Stocks | None
    strict: bool
    force: bool
    wait: bool
    date_order: DateOrder | None
    decimal: DecimalMark | None
    encoding: str | None
    sheet: str | None


def select(index: Place, *, date: Day = None, **options: Unpack[Options]) -> pl.DataFrame:
    """A row for each member of the universe: whether it is selected, its rank and the reason.

    `index` is an id or a YAML file. Takes the latest rebalance whose reference date is on or
    before `date`. The options are `data`, `out`, `configs`, `current`, `strict` and so on.
    """
    return _Run(index, options).table(methodcaller("select", _day(date, "date")))


def weight(
    index: Place, *, date: Day = None, selection: Stocks | None = None, **options: Unpack[Options]
) -> pl.DataFrame:
    """A row for each holding: its weight, and the limits that hold it.

    `selection` replaces the index's own: a frame as `select` returns it, some ids, or a file.
    """
    run = _Run(index, options)
    chosen = None if selection is None else run.stock_list(selection, "selection")
    return run.table(methodcaller("weight", _day(date, "date"), chosen))


def rebalance(index: Place, *, date: Day = None, **options: Unpack[Options]) -> pl.DataFrame:
    """The pro-forma of the latest rebalance whose price date is on or before `date`."""
    step = methodcaller("rebalance", _day(date, "date"))
    return _Run(index, options).table(step, for_parent=step)


def backtest(
    index: Place,
    *,
    start: Day = None,
    end: Day = None,
    summary: bool = False,
    **options: Unpack[Options],
) -> pl.DataFrame:
    """The daily levels of every series, from the first rebalance effective on or after `start`.

    With `summary`, the table that the command prints: return, risk and turnover for each series.
    """
    run, first, last = _Run(index, options), _day(start, "start"), _day(end, "end")
    table = run.table(methodcaller("backtest", first, last), methodcaller("level", last, first))
    if summary:
        return table
    levels = run.workspace.store.read(run.id).table(LEVELS)
    return levels.filter(pl.col("date") <= table["last_date"].max())  # more may be stored


class _Run:
    def __init__(self, index: Place, options: Options) -> None:
        if unknown := sorted(options.keys() - Options.__annotations__.keys()):
            known = ", ".join(Options.__annotations__)
            raise TypeError(f"Unexpected argument '{unknown[0]}'. The shared options are {known}.")
        catalog = Catalog(_path(options.get("configs"), "configs"))
        self.id, *others = catalog.matching([os.fspath(index)])
        if others:
            raise UsageError(f"'{index}' matches {len(others) + 1} indices. Name one at a time.")
        out = _path(options.get("out"), "out")
        store = Store(out, options.get("wait", False), _log.warning) if out else MemoryStore()
        flags = options.get("force", False), options.get("strict", False)
        self._folder = _data_folder(options)
        self.workspace = Workspace(catalog, Market(self._folder), store, make_runner, *flags)
        if (current := options.get("current")) is not None:
            table = self.stock_list(current, "current")
            batch.Current(self.id, table, "current").apply(self.workspace)

    def table(self, step: batch.Step, for_parent: batch.Step | None = None) -> pl.DataFrame:
        """A step that has one `for_parent` stores its results."""
        notices = Notices()
        if self._folder.synthetic:
            notices.warn("This is the sample market: its data is synthetic.")
        try:
            if for_parent:
                results = batch.write(self.workspace, [self.id], step, for_parent)
            else:
                results = batch.read(self.workspace, [self.id], step)
            return batch.outcome_of(results, notices.extend).table
        finally:
            notices.extend(self._folder.notices)
            for notice in notices:
                if notice.level == "warning":
                    warnings.warn(notice.text, DataWarning, stacklevel=3)
                else:
                    _log.info("%s: %s", self.id, notice.text)

    def stock_list(self, stocks: Stocks, name: str) -> pl.DataFrame:
        """Through the reader of files, so that the same checks apply."""
        options, notices = self._folder.options, self._folder.notices
        if isinstance(stocks, str | os.PathLike):
            return read_file(Path(stocks), STOCK_LIST, options, notices=notices)
        if not isinstance(stocks, pl.DataFrame):
            if hasattr(stocks, "columns"):  # iterating over it would give its headings
                raise TypeError(f"{name}: convert the frame first, as with polars.from_pandas")
            stocks = pl.DataFrame({"security_id": list(stocks)}, {"security_id": pl.String})
        if "security_id" not in stocks.columns:
            raise UsageError(f"{name}: the frame has no column 'security_id'")
        content = stocks.select(c for c in stocks.columns if c in STOCK_LIST.schema).write_csv()
        return read_text(content.encode(), STOCK_LIST, name, options, notices=notices)


def _data_folder(options: Options) -> DataFolder:
    data = options.get("data") or os.environ.get("SPIDX_DATA")
    if isinstance(data, str) and data.startswith("s3://"):
        data = Mirror.of(data).folder()
    forms = options.get("date_order"), options.get("decimal")
    reading = ReadOptions(*forms, options.get("encoding"), options.get("sheet"))
    return DataFolder(_path(data, "data") or sample_folder(), reading)


def _path(place: Place | None, name: str) -> Path | None:
    if place and "://" in os.fspath(place):
        raise UsageError(f"{name}: give a path, not an address")
    return Path(place).expanduser() if place else None


def _day(value: Day, name: str) -> dt.date | None:
    if isinstance(value, dt.datetime):
        return value.date()
    if value is None or isinstance(value, dt.date):
        return value
    try:
        return dt.date.fromisoformat(value)
    except (ValueError, TypeError):
        raise UsageError(f"{name}: {value!r} is not a date. Write it as '2024-09-20'.") from None

"""The other side of a comparison, and the holdings of both at one moment."""

from dataclasses import dataclass, replace
from datetime import date
from pathlib import Path
from typing import Any, Literal, NamedTuple

import polars as pl

from spcli.arrays import ratio
from spcli.days import DAY
from spcli.engine.files import LEVELS, proforma_files
from spcli.engine.results import require_results, row_on
from spcli.engine.runner import Runner
from spcli.engine.stocks.commands import StockRunner
from spcli.engine.stocks.holdings import disagreement
from spcli.errors import DataError, UsageError
from spcli.insight.overlap import identified, side_by_side
from spcli.notices import some_of
from spcli.store.folder import MANIFEST, Store

At = Literal["close", "open", "proforma"]


class Moment(NamedTuple):
    """`open` is the next after the day's close. `proforma` is the latest effective by the day."""

    day: date | None = None
    at: At | None = None


class Beside(NamedTuple):
    """Both sides' weights by stock. `stale` says so if a file is of an earlier day than ours."""

    table: pl.DataFrame
    when: str
    stale: str | None


@dataclass(frozen=True)
class Side:
    name: str
    levels: pl.DataFrame | None = None
    holdings: pl.DataFrame | None = None  # from a file
    index: Runner[Any] | None = None  # or stored

    @classmethod
    def of_file(cls, name: str, table: pl.DataFrame) -> "Side":
        return cls(name, levels=table) if "level" in table.columns else cls(name, holdings=table)

    @classmethod
    def of_index(cls, index: Runner[Any], name: str) -> "Side":
        stored = require_results(index.stored)
        return cls(name, stored.table(LEVELS) if LEVELS in stored else None, index=index)

    @classmethod
    def of_folder(cls, index: Runner[Any], folder: Path) -> "Side":
        """Another output folder, or one index's folder in it."""
        workspace, index_id, out = index.workspace, index.id, folder
        if (folder / MANIFEST).is_file():
            index_id, out = folder.resolve().name, folder.resolve().parent
        elsewhere = replace(workspace, store=Store(out), _runners={})
        stored = elsewhere.store.read(index_id)
        known = stored.manifest.get("index", "")
        other = elsewhere.runner(known if known in workspace.catalog else index.id)
        other.stored = stored
        if stored.manifest:
            elsewhere.store.require_kind(index.market.folder.synthetic)
        return cls.of_index(other, str(folder))


def holdings_beside(index: Runner[Any], other: Side, moment: Moment, last: date) -> Beside | None:
    """None if either side has no stocks."""
    stale = None
    if other.holdings is not None:
        if not isinstance(index, StockRunner):
            raise UsageError(f"{other.name} lists holdings, and {index.id} holds no stocks")
        listed, dated = _as_dated(other.holdings, moment, index, other.name)
        ours, day, when = weights_at(index, dated)
        latest = max((each for each in _days_held(index, dated) if each <= last), default=day)
        if not moment.day and day < latest:
            stale = (
                f"{other.name} has the holdings of {day}, and our latest are of {latest}. "
                "To check an earlier day, name it with --date."
            )
        theirs = _matched(listed, index, set(ours["security_id"]), day, other.name)
    elif isinstance(index, StockRunner) and isinstance(other.index, StockRunner):
        if index.history and other.index.history and moment.at != "proforma":
            moment = moment._replace(
                day=moment.day or min(last, index.history.day, other.index.history.day)
            )
        else:
            moment = moment._replace(at="proforma")
        ours, day, when = weights_at(index, moment)
        theirs, their_day, their_when = weights_at(other.index, moment)
        index.notices.extend(other.index.notices)
        when += "" if day == their_day else f", and theirs {their_when}"
        theirs = theirs.with_columns(name=pl.lit(None, pl.String))
    else:
        return None
    return Beside(side_by_side(ours, theirs, index.market.securities, day), when, stale)


def weights_at(index: StockRunner[Any], moment: Moment) -> tuple[pl.DataFrame, date, str]:
    """`security_id` and `weight`, their day, and the moment in words."""
    require_results(index.stored)
    if _takes_proforma(index, moment):
        stored = _days_held(index, moment)
        if not (days := [day for day in stored if day <= (moment.day or date.max)]):
            raise DataError(
                f"{index.stored.path} has no pro-forma effective by {moment.day}. "
                f"Its first is of {stored[0]}: give that with --date."
            )
        proforma = index.stored.table(proforma_files(days[-1])[0]).filter(pl.col("weight") > 0)
        return proforma.select("security_id", "weight"), days[-1], f"in the pro-forma of {days[-1]}"
    history = index.stored_history()
    closes = history.ledger.valuations["date"]
    # Up to the next calculation day, the last stored close still stands.
    day = moment.day and index.calendar.calculation.previous_or_same(moment.day)
    book = index.closing_book(history, closes[row_on(closes, day, index.id)])
    if doubt := disagreement(index, history, book.day):
        index.notices.warn(doubt)
    day, when = book.day, f"at the close of {book.day}"
    if moment.at == "open":
        opening = index.next_open(history, book)
        book, when = opening.book, f"at the open of {opening.day}"
    ids = index.market.securities.ids.gather(book.holdings.codes)
    return pl.DataFrame({"security_id": ids, "weight": ratio(book.values, book.value)}), day, when


def _takes_proforma(index: StockRunner[Any], moment: Moment) -> bool:
    return moment.at == "proforma" or (moment.at is None and index.history is None)


def _days_held(index: StockRunner[Any], moment: Moment) -> list[date]:
    if _takes_proforma(index, moment):
        return sorted(index.archive.entries)
    return index.stored_history().ledger.valuations["date"].to_list()


def _as_dated(
    listed: pl.DataFrame, moment: Moment, index: StockRunner[Any], name: str
) -> tuple[pl.DataFrame, Moment]:
    """The rows of one day, and the moment that the options, or else the file, give."""
    days, stated = listed["date"].drop_nulls().unique().sort(), listed["at"][0]
    day = days[-1] if len(days) else None
    if len(days) > 1:
        day = moment.day or day
        if day not in days:
            raise DataError(f"{name} has no holdings of {day}. It has those of {some_of(days)}.")
        listed = listed.filter(date=day)
    if day and stated == "open":
        day -= DAY  # such a file is dated on the day that opens
    if not (day or moment.day):
        index.notices.note(f"{name} has no date, so our latest holdings are taken. See --date.")
    return listed, Moment(moment.day or day, moment.at or stated)


def _matched(
    listed: pl.DataFrame, index: StockRunner[Any], held: set[str], day: date, name: str
) -> pl.DataFrame:
    ours = identified(listed, index.market.securities, held, day)
    own_name = pl.coalesce("security_id", "ticker", "isin", "sedol", "cusip", "ric", "stock_key")
    rows = listed.select("name", "weight", known=ours.is_not_null(), given=own_name)
    if len(strangers := rows.filter(~pl.col("known"))["given"].sort()):
        unknown = f"{name}: no security is known for {some_of(strangers)}"
        if len(strangers) == len(rows):
            raise DataError(f"{unknown}. Name the stocks as the securities table does.")
        index.notices.note(unknown)
    # A stranger that is spelled like one of ours must not be taken for it.
    apart = pl.when(pl.col("given").is_in(held)).then(pl.col("given") + " (theirs)")
    rows = rows.with_columns(security_id=pl.coalesce(ours, apart, "given")).sort("weight", "name")
    if len(twice := rows.filter(pl.col("security_id").is_duplicated())["security_id"].unique()):
        index.notices.warn(f"{name} lists {some_of(twice.sort())} twice: the weights are added")
    weight = pl.when(pl.col("weight").count() > 0).then(pl.col("weight").sum())
    return rows.group_by("security_id", maintain_order=True).agg(pl.first("name"), weight)

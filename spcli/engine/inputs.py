"""The inputs behind an index's published days, and what has been corrected in them since.

`inputs.parquet` holds each input's digests along two axes. Those by key cover only the index's
own stocks, currencies and series, and say whether a change matters. Those by day say when.
"""

import json
from collections.abc import Iterator
from datetime import date
from typing import TYPE_CHECKING, Any

import numpy as np
import polars as pl

from spcli.days import DAY
from spcli.engine.files import INPUTS
from spcli.market.digest import Digest, Digests, RowDigests
from spcli.notices import some_of

if TYPE_CHECKING:
    from spcli.engine.runner import Runner

_ROW = ("input", "key", "date")
_PRICES = {
    "prices": "close",
    "prices (volume)": "turnover",
    "prices (total_return)": "total_return",
}
_NOT_RULES = ("name", "methodology")


class Inputs:
    """As they stand now, for a history from `first` to `last`."""

    def __init__(self, index: "Runner[Any]", first: date, last: date) -> None:
        self._digests = {"config": _config_digest(index, first, last)}
        for name, keys in sorted(index.inputs_read(last).items()):
            if name in _PRICES:
                digest = index.market.prices.digest(_PRICES[name], last)
            elif name == "series (rates)":
                # A day's rate is first earned, and often first known, on the next.
                digest = index.market.digests.of("series", last - DAY)
            else:
                digest = index.market.digests.of(name, last)
            if digest:
                self._digests[name] = digest.of_keys(keys)
        for name in index.parents():
            if rows := index.workspace.runner(name).published(index.reads_of_parents):
                self._digests[f"the index {name}"] = rows.through(np.datetime64(last))

    @property
    def fingerprints(self) -> dict[str, str]:
        return _fingerprints({name: digest.by_key for name, digest in self._digests.items()})

    def table(self) -> pl.DataFrame:
        names, keys, days, digests = [], [], [], []
        for name, digest in sorted(self._digests.items()):
            if (keyed := digest.by_key != 0).any():
                dated, count = digest.by_day != 0, int(keyed.sum())
                names.append((name, count + int(dated.sum())))
                keys.append(digest.keys.filter(keyed).extend_constant(None, int(dated.sum())))
                days += [np.full(count, None, "<M8[D]"), digest.days[dated]]
                digests += [digest.by_key[keyed], digest.by_day[dated]]
        labels, counts = zip(*names, strict=True)
        return pl.DataFrame(
            {
                "input": pl.Series(labels).gather(np.arange(len(labels)).repeat(counts)),
                "key": pl.concat(keys),
                "date": np.concatenate(days),
                "digest": np.concatenate(digests),
            }
        )


def record_inputs(
    index: "Runner[Any]", first: date, last: date, continued: bool
) -> tuple[pl.DataFrame, dict[str, str]]:
    """The table and the fingerprints to store. Warns of each change behind the stored days.

    The difference is carried along, so the warning comes back until the days are restated.
    """
    now, manifest = Inputs(index, first, last), index.stored.manifest
    if not continued or INPUTS not in index.stored:
        return now.table(), now.fingerprints
    before = date.fromisoformat(manifest["history"]["last_date"])
    then = now if before == last else Inputs(index, first, before)
    if then.fingerprints == manifest["input_fingerprints"]:
        return now.table(), now.fingerprints
    drift = _added(index.stored.table(INPUTS), then.table(), subtract=True)
    drift = drift.filter(pl.col("key").is_not_null().any().over("input"))
    for change, day in _changes(drift):
        since = max(day or first, first)
        if index.restating and since < index.restating:
            index.notices.note(f"{change}. The days before {index.restating} stay as published.")
        elif not index.restating:
            index.notices.warn(
                f"{change}. The published days stand: "
                f"'spidx level --restate-from {since}' recalculates them."
            )
    if index.restating:
        return now.table(), now.fingerprints
    table = _added(now.table(), drift)
    by_key = table.drop_nulls("key").partition_by("input", as_dict=True)
    digests = {str(name): rows["digest"].to_numpy() for (name,), rows in by_key.items()}
    return table, _fingerprints(digests)


def _fingerprints(by_key: dict[str, Digests]) -> dict[str, str]:
    totals = {name: int(digests.sum()) for name, digests in sorted(by_key.items())}
    return {name: f"{total:016x}" for name, total in totals.items() if total}


def _changes(drift: pl.DataFrame) -> Iterator[tuple[str, date | None]]:
    """Each changed input in words, and the first day that it touches."""
    for (name,), rows in drift.partition_by("input", as_dict=True).items():
        keys, days = rows.drop_nulls("key"), rows.drop_nulls("date")
        # The days are those of every key. One with the same difference as ours is exactly ours.
        exact = keys["digest"].is_in(days["digest"].to_list()).all()
        dates = (days.join(keys, on="digest", how="semi") if exact else days)["date"].sort()
        when = f" on {some_of(dates, 3)}" if len(dates) else ""
        complete = exact or days["digest"].to_numpy().sum() == keys["digest"].to_numpy().sum()
        undated = name in ("securities", "withholding", "countries", "exchanges") and not complete
        yield (
            f"{name}: changed since publication, for {some_of(keys['key'])}{when}",
            dates[0] if len(dates) and not undated else None,
        )


def _added(one: pl.DataFrame, other: pl.DataFrame, subtract: bool = False) -> pl.DataFrame:
    """Row by row, modulo 2^64."""
    both = one.join(other, on=_ROW, how="full", coalesce=True, nulls_equal=True)
    ours, theirs = (both[name].fill_null(0).to_numpy() for name in ("digest", "digest_right"))
    total = both.select(*_ROW, digest=ours - theirs if subtract else ours + theirs)
    return total.filter(pl.col("digest") != 0).sort(_ROW, nulls_last=True)


def _config_digest(index: "Runner[Any]", first: date, last: date) -> Digest:
    """Only the rules in force on those days, so that a change for the future corrects nothing."""
    rows, earlier = [], dict[str, Any]()
    for period in index.definition.periods:
        if period.until > first and period.start <= last:
            for key in sorted({*earlier, *period.written}.difference(_NOT_RULES)):
                if (value := period.written.get(key)) != earlier.get(key):
                    rows.append((key, max(period.start, first), json.dumps(value, sort_keys=True)))
            earlier = period.written
    frame = pl.DataFrame(rows, schema=["key", "date", "value"], orient="row")
    return RowDigests(frame, "key", "date").through(np.datetime64(last))

"""Backtests of a grid of config variants, compared over the days that they all have."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from itertools import product
from math import prod
from operator import methodcaller
from typing import Any, NamedTuple

import polars as pl

from spcli.config.catalog import Catalog
from spcli.config.document import Node, parse
from spcli.engine import batch
from spcli.engine.files import EVENTS, LEVELS
from spcli.engine.runner import Outcome, Runner
from spcli.engine.summary import DAYS_A_YEAR, SERIES, summary
from spcli.errors import ConfigError, DataError, UsageError

MOST_VARIANTS = 10_000
_FORM = "Write it as KEY=V1,V2, such as select.count=50,100."


class Setting(NamedTuple):
    key: str  # with dots, as in weight.group_caps.sector
    value: Node

    @property
    def text(self) -> str:
        return _as_text(self.value)


@dataclass(frozen=True)
class Variant:
    index: str
    settings: tuple[Setting, ...]
    catalog: Catalog

    def __str__(self) -> str:
        return " ".join([self.index, *(f"{s.key}={s.text}" for s in self.settings)])


def variants(catalog: Catalog, ids: Sequence[str], assignments: Sequence[str]) -> list[Variant]:
    """The last key varies fastest. All are validated before any runs."""
    axes = [_axis(text) for text in assignments]
    keys = [axis[0].key for axis in axes]
    for position, key in enumerate(keys):
        for other in keys[:position]:
            if f"{key}.".startswith(f"{other}.") or other.startswith(f"{key}."):
                raise UsageError(f"--set: {other} and {key} set the same rule. Give it once.")
    if (count := len(ids) * prod(map(len, axes))) > MOST_VARIANTS:
        raise UsageError(f"--set makes {count:,} variants, and {MOST_VARIANTS:,} is the most")
    found, faults = [], list[str]()
    for index_id, settings in product(ids, product(*axes)):
        document = catalog.document(index_id)
        for setting in settings:
            document = _with(document, setting)
        try:
            found.append(Variant(index_id, settings, catalog.variant(index_id, document)))
        except ConfigError as error:
            faults += error.faults
    if faults:
        raise ConfigError(*dict.fromkeys(faults))
    return found


@dataclass(frozen=True)
class Trial:
    """The step of each variant. Its table is one series of levels, with each day's turnover."""

    first: date | None
    last: date | None
    currency: str | None  # None for the index's own
    return_type: str | None  # None for TR, or else the index's only one

    def __call__(self, index: Runner[Any]) -> Outcome:
        step = methodcaller("backtest", self.first, self.last)
        for_parent = methodcaller("level", self.last, self.first)
        results = batch.write(index.workspace, [index.id], step, for_parent)
        whole = batch.outcome_of(results, index.notices.extend).table
        stored = index.workspace.store.read(index.id)
        levels = self._series(stored.table(LEVELS), index).select("date", *SERIES, "level")
        if EVENTS not in stored:  # no stocks: the whole history's rate holds for any part of it
            years = pl.col("date").diff().dt.total_days() / DAYS_A_YEAR
            return Outcome(levels.with_columns(turnover=years * whole["turnover"][0]))
        # Added in the order stored, since a grouped sum's last bits may vary.
        events = stored.table(EVENTS).select("date", pl.col("turnover").cum_sum())
        so_far = levels.join_asof(events, on="date")["turnover"].fill_null(0)
        return Outcome(levels.with_columns(so_far.diff()))

    def _series(self, levels: pl.DataFrame, index: Runner[Any]) -> pl.DataFrame:
        currency = self.currency or index.definition.rules.currencies[0]
        own = levels.filter(variant="standard")
        kinds = own["return_type"].unique(maintain_order=True).to_list()
        kind = self.return_type or ("TR" if "TR" in kinds else kinds[0])
        if not len(chosen := own.filter(currency=currency, return_type=kind)):
            known = own.select(pl.format("{} {}", "currency", "return_type")).to_series()
            names = ", ".join(known.unique(maintain_order=True))
            raise UsageError(f"It has no series in {currency} {kind}, only {names}")
        return chosen


def compared(trials: Sequence[tuple[Variant, pl.DataFrame]]) -> pl.DataFrame:
    """A row for each variant, from the latest start among them to the earliest end."""
    first = max(levels["date"][0] for _, levels in trials)
    last = min(levels["date"][-1] for _, levels in trials)
    if first > last:
        raise DataError("The variants have no day in common. Sweep the indices one by one.")
    rows = []
    for variant, levels in trials:
        # Calendars differ: on a holiday the close before it stands.
        start = levels["date"].search_sorted(first, side="right") - 1
        shared = levels[start:].filter(pl.col("date") <= last)
        figures = summary(shared, float(shared["turnover"][1:].to_numpy().sum()))
        values = (pl.lit(setting.text).alias(setting.key) for setting in variant.settings)
        rest = pl.exclude("index", "variant", "last_level")
        rows.append(figures.select("index", *values, rest))
    return pl.concat(rows)


def _axis(text: str) -> list[Setting]:
    key, _, values = (part.strip() for part in text.partition("="))
    if not values or not all(key.split(".")):
        raise UsageError(f"--set {text}: {_FORM}")
    if key.split(".")[0] in ("extends", "history"):
        raise UsageError(f"--set {text}: only a rule can be set. Write a config for this.")
    try:
        items = parse(f"[{values}]", "--set").items
    except ConfigError:
        items = []
    if not items:
        raise UsageError(f"--set {text}: the values are not a YAML list. {_FORM}")
    return [Setting(key, _placed(item, f"--set {key}={_as_text(item)}")) for item in items]


def _with(document: Node, setting: Setting) -> Node:
    """The value holds throughout, so the dated changes of its key are dropped."""
    path, patch = setting.key.split("."), setting.value
    for step in reversed(path):
        patch = Node({step: patch}, patch.place)
    history = document.entries["history"]
    entries = [_without(entry, path, setting.value) for entry in history.items]
    timeless = Node({"history": Node(entries, history.place)}, patch.place)
    return document.patched(patch).patched(timeless)


def _without(node: Node, path: Sequence[str], value: Node) -> Node:
    if not path:  # a mapping merges, so it overrules only its own keys
        for key, inner in value.entries.items():
            node = _without(node, [key], inner)
        return node
    if path[0] not in node.entries:
        return node
    if len(path) == 1 and not value.entries:
        return node.without(path[0])
    inner = _without(node.entries[path[0]], path[1:], value)
    return Node(node.entries | {path[0]: inner}, node.place)


def _placed(node: Node, place: str) -> Node:
    if isinstance(node.value, dict):
        return Node({key: _placed(inner, place) for key, inner in node.value.items()}, place)
    if isinstance(node.value, list):
        return Node([_placed(inner, place) for inner in node.value], place)
    return Node(node.value, place)


def _as_text(node: Node) -> str:
    if isinstance(node.value, dict):
        return "{" + ", ".join(f"{key}: {_as_text(v)}" for key, v in node.value.items()) + "}"
    if isinstance(node.value, list):
        return f"[{', '.join(map(_as_text, node.value))}]"
    return "null" if node.value is None else node.value

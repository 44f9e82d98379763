"""An index's rules through time, validated from its document."""

import hashlib
import json
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any, Generic, TypeVar, get_args

from pydantic_core import ValidationError

from spcli.config.document import Node
from spcli.config.index import KINDS, Index
from spcli.config.rule import Rule
from spcli.config.validation import is_rule, validated
from spcli.errors import ConfigError, did_you_mean

Rules = TypeVar("Rules", bound=Index, covariant=True)

# Levels run on through a change of rules, so these cannot be dated.
_TIMELESS = ("kind", "currencies", "base", "fixing", "calendar", "derived", "extends", "history")


@dataclass(frozen=True)
class Period(Generic[Rules]):
    start: date
    until: date  # the first day of the next period
    rules: Rules
    written: dict[str, Any]  # the same, as the config has them


@dataclass(frozen=True)
class Definition(Generic[Rules]):
    id: str
    periods: tuple[Period[Rules], ...]  # oldest first
    fingerprint: str

    @property
    def rules(self) -> Rules:
        """Today's."""
        return self.periods[-1].rules

    def on(self, day: date) -> Rules:
        return next((period.rules for period in self.periods if day < period.until), self.rules)


def define(index_id: str, document: Node) -> Definition[Index]:
    """Each `history` entry patches the rules that followed it, for the days before its `until`."""
    node = document.without("history")
    history = document.entries.get("history", Node(None, ""))
    changes = sorted(((_until(entry), entry) for entry in history.items), key=lambda c: -c[0])
    periods: list[Period[Index]] = []
    until, rules, written = date.max, _validated(node), node.plain()
    for position, (ordinal, entry) in enumerate(changes):
        node = node.patched(entry.without("until", "note"))
        if position + 1 == len(changes) or changes[position + 1][0] != ordinal:
            periods.append(Period(date.fromordinal(ordinal), until, rules, written))
            until, rules, written = date.fromordinal(ordinal), _validated(node), node.plain()
    periods.append(Period(date.min, until, rules, written))
    dated = [(period.start.isoformat(), period.written) for period in periods]
    fingerprint = hashlib.sha256(json.dumps(dated, sort_keys=True).encode()).hexdigest()
    return Definition(index_id, tuple(reversed(periods)), fingerprint)


def _until(entry: Node) -> int:
    if dated := [key for key in _TIMELESS if key in entry.entries]:
        raise ConfigError(f"{entry.entries[dated[0]].place}: '{dated[0]}' cannot change by date")
    try:
        return date.fromisoformat(str(entry.entries["until"].value)).toordinal()
    except (KeyError, ValueError):
        place = entry.nearest(["until"]).place
        raise ConfigError(f"{place}: a history entry needs 'until: YYYY-MM-DD'") from None


def _validated(node: Node) -> Index:
    content = node.plain()
    kind = str(content.get("kind", "equity"))
    if kind not in KINDS:
        place = node.nearest(["kind"]).place
        raise ConfigError(f"{place}: unknown kind '{kind}'.{did_you_mean(kind, KINDS)}")
    try:
        return validated(KINDS[kind], content)
    except ValidationError as error:
        faults = (_explained(fault, node, KINDS[kind]) for fault in error.errors())
        raise ConfigError(*dict.fromkeys(faults)) from None


def _explained(fault: Any, node: Node, model: type[Rule]) -> str:
    path = [step for step in fault["loc"] if step != "[key]"]
    place, keys = node.nearest(path).place, ".".join(str(s) for s in path if isinstance(s, str))
    if fault["type"] == "extra_forbidden":
        valid = _keys_at(model, path[:-1]) + ([] if path[:-1] else ["extends", "history"])
        hint = did_you_mean(path[-1], valid) or f" Valid here: {', '.join(valid)}."
        return f"{place}: unknown key '{keys}'.{hint}"
    if fault["type"] == "missing":
        return f"{place}: the key '{keys}' is missing"
    cause = fault["msg"].removeprefix("Value error, ").replace("Input should", "should")
    if fault["type"] == "dict_type":
        cause = "should hold keys and values"
    if isinstance(fault["input"], str) and fault["type"] != "value_error":
        cause = f"'{fault['input']}' {cause[0].lower()}{cause[1:]}"
    return f"{place}: {keys}: {cause}" if keys else f"{place}: {cause}"


def _keys_at(model: type[Rule], path: Sequence[str | int]) -> list[str]:
    for step in path:
        if isinstance(step, str) and step in model.keys:
            model = next(_models_in(model.keys[step]), model)
    return list(model.keys)


def _models_in(annotation: Any) -> Iterator[type[Rule]]:
    if is_rule(annotation):
        yield annotation
    for argument in get_args(annotation):
        yield from _models_in(argument)

"""A YAML file as a tree that remembers where each value was written.

Scalars stay text until a rule's type is known, so `NO` is Norway and `000660` keeps its zeros.
"""

import codecs
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import yaml

from spcli.errors import ConfigError

MOST_BYTES = 1_000_000
MOST_NESTING = 20
MOST_VALUES = 100_000  # with every alias expanded

_LOADER = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
_NULLS = ("", "~", "null")


@dataclass(frozen=True)
class Node:
    value: "dict[str, Node] | list[Node] | str | None"
    place: str

    @property
    def entries(self) -> "dict[str, Node]":
        return self.value if isinstance(self.value, dict) else {}

    @property
    def items(self) -> "list[Node]":
        """A single value counts as a list of one."""
        if self.value is None:
            return []
        return self.value if isinstance(self.value, list) else [self]

    def plain(self) -> Any:
        """Dicts, lists and text. A key set to null is left out, which is how a patch drops it."""
        if isinstance(self.value, dict):
            return {key: node.plain() for key, node in self.value.items() if node.value is not None}
        if isinstance(self.value, list):
            return [node.plain() for node in self.value]
        return self.value

    def patched(self, patch: "Node") -> "Node":
        """Mappings merge key by key. Anything else is replaced."""
        if not (isinstance(self.value, dict) and isinstance(patch.value, dict)):
            return patch
        merged = dict(self.value)
        for key, node in patch.value.items():
            merged[key] = merged[key].patched(node) if key in merged else node
        return Node(merged, patch.place)

    def without(self, *keys: str) -> "Node":
        return replace(self, value={k: node for k, node in self.entries.items() if k not in keys})

    def nearest(self, path: Sequence[str | int]) -> "Node":
        """The deepest node along a path."""
        node = self
        for step in path:
            if isinstance(step, str) and step in node.entries:
                node = node.entries[step]
            elif isinstance(step, int) and step < len(node.items):
                node = node.items[step]
        return node


def read_document(path: Path) -> Node:
    try:
        with path.open("rb") as file:
            content = file.read(MOST_BYTES + 1)
    except OSError as error:
        raise ConfigError(f"{path} cannot be read: {error.strerror}") from error
    if len(content) > MOST_BYTES:
        raise ConfigError(f"{path} is larger than a config may be ({MOST_BYTES:,} bytes)")
    document = parse(_decoded(content, path).replace("\xa0", " "), str(path))
    if not isinstance(document.value, dict):
        raise ConfigError(f"{path} must hold keys and values, such as 'name: My index'")
    return document


def parse(text: str, name: str) -> Node:
    builder = _Builder(name)
    try:
        _check_nesting(text, name)
        root = yaml.compose(text, Loader=_LOADER)
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line + 1 if error.problem_mark else 1
        tabs = " Indent with spaces, not tabs." if "\t" in text else ""
        raise ConfigError(f"{name}, line {line}: not valid YAML: {error.problem}.{tabs}") from error
    except yaml.YAMLError as error:
        raise ConfigError(f"{name} is not a text file: {str(error).splitlines()[0]}") from error
    document = builder.build(root, root, 0) if root else Node(None, name)
    if builder.faults:
        raise ConfigError(*builder.faults)
    return document


def _decoded(content: bytes, path: Path) -> str:
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return content.decode("utf-16", errors="replace")
    try:
        return content.decode("utf-8-sig")
    except UnicodeDecodeError:
        text = content.decode("cp1252", errors="replace")  # what Notepad calls ANSI
    # Other code pages give runs of accents. In a comment they do no harm.
    if re.search(r"^[^#\n]*?(?:[^\0-\x7f]{3}|[ÂÃ][^\0-\x7f]|\ufffd)", text, re.M):
        raise ConfigError(f"{path} is neither Unicode nor Western European text. Save it as UTF-8.")
    return text


def _check_nesting(text: str, name: str) -> None:
    """Before composing, which recurses."""
    depth = 0
    for event in yaml.parse(text, Loader=_LOADER):
        depth += isinstance(event, yaml.CollectionStartEvent)
        depth -= isinstance(event, yaml.CollectionEndEvent)
        if depth > MOST_NESTING:
            raise ConfigError(f"{name} is nested more than {MOST_NESTING} levels deep")


class _Builder:
    def __init__(self, name: str) -> None:
        self.name = name
        self.faults: list[str] = []
        self._values = 0

    def build(self, node: yaml.Node, written_at: yaml.Node, depth: int) -> Node:
        self._values += 1
        if self._values > MOST_VALUES or depth > MOST_NESTING:
            raise ConfigError(
                f"{self.name} expands past {MOST_VALUES:,} values or {MOST_NESTING} levels. "
                "Check its aliases."
            )
        place = self._place(written_at)
        if isinstance(node, yaml.SequenceNode):
            return Node([self.build(item, item, depth + 1) for item in node.value], place)
        if isinstance(node, yaml.ScalarNode):
            return Node(None if not node.style and node.value in _NULLS else node.value, place)
        entries: dict[str, Node] = {}
        for key, value in node.value:
            if not isinstance(key, yaml.ScalarNode):
                self.faults.append(f"{self._place(key)}: a key must be a plain name")
            elif key.value in entries:
                first = entries[key.value].place.rpartition(", ")[2]
                self.faults.append(f"{self._place(key)}: '{key.value}' is repeated from {first}")
            else:
                entries[key.value] = self.build(value, key, depth + 1)
        return Node(entries, place)

    def _place(self, node: yaml.Node) -> str:
        return f"{self.name}, line {node.start_mark.line + 1}"

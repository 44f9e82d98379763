"""Finding configs: the user's folder first, then the shipped ones."""

from collections.abc import Sequence
from contextlib import suppress
from fnmatch import fnmatchcase
from functools import cached_property
from pathlib import Path

from spcli.config.definition import Definition, define
from spcli.config.document import Node, read_document
from spcli.config.index import Index
from spcli.config.shipped import SUFFIXES, config_files, shipped_folder
from spcli.errors import ConfigError, UsageError, did_you_mean

MOST_EXTENDS_DEPTH = 10
MOST_EXTENDED_FILES = 100


class Catalog:
    """An index is a file at the top of a folder, named by its id. Subfolders hold shared parts."""

    def __init__(self, own_folder: Path | None = None) -> None:
        if own_folder and not own_folder.is_dir():
            raise UsageError(f"--configs: {own_folder} is not a folder")
        self._folders = [own_folder, shipped_folder()] if own_folder else [shipped_folder()]
        self._definitions: dict[str, Definition[Index]] = {}
        self._documents: dict[Path, Node] = {}
        self._merged: dict[str, Node] = {}

    @cached_property
    def paths(self) -> dict[str, Path]:
        found = {p.stem: p for folder in reversed(self._folders) for p in config_files(folder)}
        return dict(sorted(found.items()))

    def __contains__(self, index_id: str) -> bool:
        return index_id in self.paths

    def __getitem__(self, index_id: str) -> Definition[Index]:
        if index_id not in self._definitions:
            self._definitions[index_id] = define(index_id, self.document(index_id))
        return self._definitions[index_id]

    def document(self, index_id: str) -> Node:
        """The index's config, merged with all that it extends."""
        if index_id not in self.paths:
            raise UsageError(self._unknown(index_id))
        if index_id not in self._merged:
            self._merged[index_id] = self._extended(self.paths[index_id], (), [])
        return self._merged[index_id]

    def excerpt(self, ids: Sequence[str]) -> "Catalog":
        """Those indices and all that they name. It needs no file, so another machine can use it."""
        part, wanted = Catalog(), list(ids)
        part.paths = {}
        while wanted:
            if (name := wanted.pop()) in self and name not in part:
                part.paths[name] = self.paths[name]
                with suppress(ConfigError):  # it is reported if it is used
                    part._merged[name] = self.document(name)
                    wanted += [n for period in self[name].periods for n in period.rules.inputs]
        return part

    def variant(self, index_id: str, document: Node) -> "Catalog":
        """An excerpt in which the index has another config."""
        named = [name for p in define(index_id, document).periods for name in p.rules.inputs]
        part = self.excerpt([index_id, *named])
        part._merged[index_id] = document
        return part

    def matching(self, patterns: Sequence[str]) -> list[str]:
        """The ids for a list of ids, globs and paths of YAML files."""
        ids: list[str] = []
        faults = []
        for pattern in patterns:
            if pattern.lower().endswith(SUFFIXES):
                ids.append(self._adopt(Path(pattern), ids))
            elif found := [name for name in self.paths if fnmatchcase(name, pattern)]:
                ids += found
            else:
                faults.append(self._unknown(pattern))
        if faults:
            raise UsageError(*faults)
        return list(dict.fromkeys(ids))

    def _adopt(self, path: Path, taken: list[str]) -> str:
        if not path.is_file():
            raise UsageError(f"--index: the file {path} does not exist")
        if path.stem.startswith("."):  # the id names a folder of the output
            raise UsageError(f"--index: rename {path}, since an id cannot start with a dot")
        if path.stem in taken and not path.samefile(self.paths[path.stem]):
            raise UsageError(f"--index: two configs are named '{path.stem}'. Rename {path}.")
        self.paths[path.stem] = path
        return path.stem

    def _unknown(self, name: str) -> str:
        hint = did_you_mean(name, self.paths)
        return f"No index matches '{name}'.{hint} 'spidx list' shows them all."

    def _extended(self, path: Path, chain: tuple[Path, ...], visited: list[Path]) -> Node:
        visited.append(path)
        if len(chain) > MOST_EXTENDS_DEPTH or len(visited) > MOST_EXTENDED_FILES:
            raise ConfigError(
                f"{chain[0]}: 'extends' goes past {MOST_EXTENDS_DEPTH} levels "
                f"or {MOST_EXTENDED_FILES} files"
            )
        if path not in self._documents:
            self._documents[path] = read_document(path)
        own, chain = self._documents[path], (*chain, path)
        bases = own.entries.get("extends", Node(None, "")).items
        layers = [self._extended(self._base(name, chain), chain, visited) for name in bases]
        merged, history = Node({}, own.place), list[Node]()
        for layer in [*layers, own.without("extends")]:
            merged = merged.patched(layer)
            if entries := layer.entries.get("history"):
                # Dated changes add up; `history: null` drops those inherited.
                history = [] if entries.value is None else history + entries.items
        return merged.patched(Node({"history": Node(history, own.place)}, own.place))

    def _base(self, name: Node, chain: tuple[Path, ...]) -> Path:
        text, here = str(name.value), chain[-1]
        names = [text] if text.lower().endswith(SUFFIXES) else [text + end for end in SUFFIXES]
        # Shipped configs extend each other through --configs too, but not through a sibling.
        beside = [] if here.is_relative_to(shipped_folder()) else [here.parent]
        candidates = [folder / name for folder in (*beside, *self._folders) for name in names]
        # A config may extend the shipped one of its own name.
        found = next((c for c in candidates if c.is_file() and not c.samefile(here)), None)
        if found is None:
            known = {
                path.relative_to(folder).with_suffix("").as_posix()
                for folder in self._folders
                for path in folder.rglob("*.y*ml")
                if path != here
            }
            raise ConfigError(f"{name.place}: no config '{text}'.{did_you_mean(text, known)}")
        if any(found.samefile(link) for link in chain):
            circle = " -> ".join(link.stem for link in (*chain, found))
            raise ConfigError(f"{name.place}: 'extends' runs in a circle: {circle}")
        return found

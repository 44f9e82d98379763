"""One command's run: its shared options, resolved as they are needed, and its output."""

import os
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from spcli.cli.messages import Messages
from spcli.cli.process import stay_interruptible
from spcli.errors import DataError, UsageError

if TYPE_CHECKING:
    import polars as pl
    from rich.console import Console

    from spcli.config.catalog import Catalog
    from spcli.engine.batch import Current, Result, Step, Task
    from spcli.engine.runner import Outcome, Workspace
    from spcli.market.folder import DataFolder
    from spcli.market.reading.options import DateOrder, DecimalMark, ReadOptions
    from spcli.scaling.mirror import Mirror


@dataclass
class Session:
    messages: Messages
    patterns: tuple[str, ...] = ()
    everything: bool = False
    configs: Path | None = None
    data: Path | None = None
    data_address: str | None = None  # on S3, in place of `data`
    out: Path = Path("out")
    current: Path | None = None
    output_format: str | None = None
    log_format: str | None = None
    quiet: bool = False
    strict: bool = False
    force: bool = False
    wait: bool = False
    jobs: int = 1
    scheduler: str | None = None
    date_order: "DateOrder | None" = None
    decimal: "DecimalMark | None" = None
    encoding: str | None = None
    sheet: str | None = None
    view: "Callable[[Any, Console], None] | None" = None  # a command's own layout for a terminal

    def __post_init__(self) -> None:
        self.messages.quiet, self.messages.as_json = self.quiet, self.log_format == "json"
        self.format = self.output_format or ("table" if sys.stdout.isatty() else "csv")
        if self.scheduler is not None and (self.jobs > 1 or not self.scheduler.strip()):
            raise UsageError("--scheduler takes an address, and no --jobs: its workers do the work")
        if self.format == "parquet" and sys.stdout.isatty():
            raise UsageError(
                "Parquet is not for a terminal. Redirect it, as in '> result.parquet'."
            )

    @cached_property
    def catalog(self) -> "Catalog":
        from spcli.config.catalog import Catalog

        return Catalog(self.configs)

    @cached_property
    def ids(self) -> list[str]:
        if not (self.patterns or self.everything):
            raise UsageError("Name an index with --index, or take --all. 'spidx list' shows them.")
        return self.catalog.matching([*self.patterns, *(["*"] if self.everything else [])])

    @property
    def several(self) -> bool:
        """By how they were asked for, so that a glob's output keeps its shape."""
        return (
            self.everything or len(self.ids) > 1 or any(c in "".join(self.patterns) for c in "*?[")
        )

    @cached_property
    def read_options(self) -> "ReadOptions":
        from spcli.market.reading import ReadOptions

        return ReadOptions(self.date_order, self.decimal, self.encoding, self.sheet)

    @cached_property
    def source(self) -> "Path | Mirror | None":
        if not self.data_address:
            return self.data
        from spcli.scaling.mirror import Mirror

        return Mirror.of(self.data_address)

    @cached_property
    def folder(self) -> "DataFolder":
        from spcli.market.folder import DataFolder
        from spcli.sample import sample_folder

        stay_interruptible()
        path = self.source or sample_folder()
        if not isinstance(path, Path):
            path = (path.without_prices() if self.scheduler else path).folder()
        folder = DataFolder(path, self.read_options)
        if folder.synthetic:
            way = "" if self.source else " Give your own with --data."
            self.messages.notice(f"This is the sample market: its data is synthetic.{way}")
        return folder

    @cached_property
    def workspace(self) -> "Workspace":
        from spcli.engine.kinds import make_runner
        from spcli.engine.runner import Workspace
        from spcli.market.market import Market
        from spcli.store.folder import Store

        catalog, store = self.catalog, Store(self.out, self.wait, self.messages.notice)
        return Workspace(catalog, Market(self.folder), store, make_runner, self.force, self.strict)

    @cached_property
    def given(self) -> "Current | None":
        if not self.current:
            return None
        if len(self.ids) > 1:
            raise UsageError("--current lists the constituents of one index: name only one")
        from spcli.engine.batch import Current

        return Current(self.ids[0], self.stock_list(self.current), str(self.current))

    def stock_list(self, path: Path) -> "pl.DataFrame":
        """A file of security ids, or standard input."""
        from spcli.engine.reviews.incumbents import STOCK_LIST
        from spcli.market.reading import read_file, read_text

        options, notices = self.read_options, self.folder.notices
        if str(path) == "-":
            content = sys.stdin.buffer.read()
            return read_text(content, STOCK_LIST, "standard input", options, notices=notices)
        if not path.exists():
            raise DataError(f"The file {path} does not exist")
        return read_file(path, STOCK_LIST, options, notices=notices)

    def read(self, step: "Step") -> int:
        """Runs a step that stores nothing on each index, prints, and returns the exit status."""
        from spcli.engine import batch

        ids = self._prepared()
        return self.finish(self.run(batch.reading(self.workspace, ids, step)))

    def write(self, step: "Step", for_parent: "Step | None" = None) -> int:
        from spcli.engine import batch

        ids = self._prepared()
        return self.finish(self.run(batch.writing(self.workspace, ids, step, for_parent or step)))

    def run(self, tasks: "Sequence[Task]") -> "list[Result]":
        """Here, or on workers. Steps that may go to workers must be picklable."""
        from spcli.cli.running import run

        return run(self, tasks)

    def tell(self, result: "Result", name: str | None) -> None:
        self.messages.relay(result.notices, name)
        if result.error:
            self.messages.error(str(result.error), name, status=result.error.exit_status)

    def tell_of_data(self) -> None:
        self.messages.relay(self.folder.notices)

    def finish(self, results: "Iterable[Result]") -> int:
        outcomes, failures, count = {}, [], 0
        for result in results:
            count += 1
            name = result.index if self.several or result.index not in self.ids else None
            self.tell(result, name)
            if result.error:
                failures.append((result.index, result.error))
            elif result.outcome:
                outcomes[result.index] = result.outcome
        self.tell_of_data()
        if outcomes:
            self.show(outcomes)
        if failures and count > 1:
            lines = (f"{name} (status {e.exit_status}): {e.faults[0]}" for name, e in failures)
            self.messages.error("\n".join([f"{len(failures)} of {count} indices failed", *lines]))
        elif count > 1 and self.several:
            self.messages.notice(f"All {count} indices are done")
        return failures[0][1].exit_status if failures else 0

    def show(self, outcomes: "dict[str, Outcome]") -> None:
        if self.quiet and not self.output_format:
            return
        with until_the_pipe_closes():
            if self.format == "table":
                from rich.console import Console

                from spcli.report.terminal import show

                console = Console(highlight=False, width=None if sys.stdout.isatty() else 160)
                apart = self.view or any(outcome.funnel for outcome in outcomes.values())
                together = len(outcomes) > 1 and not apart
                for outcome in [self._joined(outcomes)] if together else outcomes.values():
                    (self.view or show)(outcome, console)
            else:
                from spcli.store.formats import FORMATS

                sys.stdout.buffer.write(FORMATS[self.format](self._joined(outcomes).table))
            sys.stdout.flush()

    def _joined(self, outcomes: "dict[str, Outcome]") -> "Outcome":
        import polars as pl

        from spcli.engine.runner import Outcome

        tables = [
            outcome.table.select(pl.repeat(name, pl.len()).alias("index"), pl.all())
            if name and self.several and "index" not in outcome.table.columns
            else outcome.table
            for name, outcome in outcomes.items()
        ]
        return Outcome(pl.concat(tables, how="diagonal_relaxed"))

    def _prepared(self) -> list[str]:
        ids = self.ids
        if self.given:
            self.given.apply(self.workspace)
        return ids


@contextmanager
def until_the_pipe_closes() -> Iterator[None]:
    """`| head` is no failure."""
    try:
        yield
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())

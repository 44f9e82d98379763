"""Levels in real time, from ticks on standard input."""

import json
import sys
from collections.abc import Iterable, Iterator
from datetime import datetime, timedelta
from typing import BinaryIO

import polars as pl

from spcli.cli.messages import Messages
from spcli.cli.session import Session, until_the_pipe_closes
from spcli.engine.live import Board, Print
from spcli.engine.summary import SERIES
from spcli.errors import DataError, UsageError
from spcli.market.ticks import LONGEST_LINE, BadTick, TickReader
from spcli.store.formats import as_csv


def stream(session: Session, interval: float) -> int:
    if session.format == "parquet":
        raise UsageError("A stream cannot be Parquet. Choose --format csv or json.")
    runners = [session.workspace.runner(index_id) for index_id in session.ids]
    board = Board(runners, interval)
    for runner in runners:
        notices = (*runner.notices, *session.folder.notices)
        session.messages.relay(notices, runner.id if session.several else None)
        runner.enforce_strictness()
    with until_the_pipe_closes():
        _follow(session, board, _Printer(session.format, board.labels, interval))
    return 0


def _follow(session: Session, board: Board, printer: "_Printer") -> None:
    reader, skipped = TickReader(), 0
    for number, line in enumerate(_lines(sys.stdin.buffer), 1):
        try:
            if line is None:
                raise BadTick(f"it is longer than {LONGEST_LINE:,} bytes")
            if (tick := reader.read(line)) is None:
                continue
            place = board.place(tick)
        except BadTick as cause:
            skipped += 1
            _report(session, f"standard input, line {number}: {cause}")
            continue
        if board.is_due(tick[0]):
            printer.write(board.advance(tick[0]))
        if place is not None:
            board.record(place, tick[0], tick[3])
    printer.write(board.close())
    if skipped:
        session.messages.say("warning", f"Lines skipped: {skipped:,}")


def _lines(source: BinaryIO) -> Iterator[bytes | None]:
    """Each as soon as it comes. None for one that is too long to keep in memory."""
    while line := source.readline(LONGEST_LINE):
        whole = len(line) < LONGEST_LINE or line.endswith(b"\n")
        while len(line) == LONGEST_LINE and not line.endswith(b"\n"):
            line = source.readline(LONGEST_LINE)
        yield line if whole else None


def _report(session: Session, fault: str) -> None:
    if session.strict:
        raise DataError(f"{fault} (an error under --strict)")
    # The session's own messages remember all that they have said, and a stream has no end.
    messages = Messages()
    messages.quiet, messages.as_json = session.messages.quiet, session.messages.as_json
    messages.say("warning", f"{fault}. Skipped.")


class _Printer:
    """A line for each series at each time, flushed."""

    def __init__(self, form: str, labels: list[tuple[str, str, str, str]], interval: float) -> None:
        self._precision = "seconds" if interval % 1 == 0 else "microseconds"
        self._start, self._number, self._end = "", "", "\n"
        if form == "json":
            self._start, self._end = '{"time":"', "}\n"
            named = (dict(zip(SERIES, each, strict=True)) for each in labels)
            texts = (json.dumps(each, separators=(",", ":"))[1:-1] for each in named)
            self._labels = [f'",{text},"level":' for text in texts]
        elif form == "csv":
            frame = pl.DataFrame(labels, schema=dict.fromkeys(SERIES, pl.String), orient="row")
            header, *rows = as_csv(frame).decode().splitlines()
            self._labels = [f",{row}," for row in rows]
            self._send(f"time,{header},level\n")
        else:
            width = max((len(each[0]) for each in labels), default=0)
            self._labels = [f"  {name:{width}}  {ccy}  {kind:3}" for name, ccy, kind, _ in labels]
            self._number = "14,.4f"

    def write(self, prints: Iterable[Print]) -> None:
        for microseconds, levels in prints:
            moment = datetime(1970, 1, 1) + timedelta(microseconds=microseconds)
            start = f"{self._start}{moment.isoformat(timespec=self._precision)}Z"
            rows = zip(self._labels, levels, strict=True)
            self._send("".join(f"{start}{k}{v:{self._number}}{self._end}" for k, v in rows))

    def _send(self, text: str) -> None:
        sys.stdout.buffer.write(text.encode())
        sys.stdout.buffer.flush()

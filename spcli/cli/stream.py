"""Levels in real time, from ticks on standard input."""

from spcli.cli.session import Session
from spcli.errors import UsageError


def stream(session: Session, interval: float) -> int:
    raise UsageError("--stream is not available yet")

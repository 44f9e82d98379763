"""Failures that the user can act on, each with its exit status."""

import os
from collections.abc import Iterable

_MOST_FAULTS_SHOWN = 20


class SpidxError(Exception):
    """One or more faults, each naming its place, its cause and the way out."""

    exit_status = 1

    def __init__(self, *faults: str) -> None:
        super().__init__(*faults)
        self.faults = faults

    def __str__(self) -> str:
        hidden = len(self.faults) - _MOST_FAULTS_SHOWN
        rest = [f"... and {hidden:,} more"] if hidden > 0 else []
        return "\n".join([*self.faults[:_MOST_FAULTS_SHOWN], *rest])


class VerificationError(SpidxError):
    """A solver's answer failed its checks, so it is not published."""


class UsageError(SpidxError):
    exit_status = 2


class ConfigError(UsageError):
    pass


class DataError(SpidxError):
    exit_status = 3


class TooEarlyError(DataError):
    """The data does not reach far enough back for this date, though it may for a later one."""


class MissingRateError(DataError):
    pass


class InfeasibleError(SpidxError):
    exit_status = 4


class LockedError(SpidxError):
    exit_status = 5


def as_failure(error: Exception) -> SpidxError:
    """Anything unforeseen is an internal error. SPIDX_DEBUG=1 lets its traceback through."""
    if isinstance(error, SpidxError):
        return error
    if os.environ.get("SPIDX_DEBUG"):
        raise error
    return SpidxError(
        f"Internal error ({type(error).__name__}: {error}). "
        "Please report it, with what the command prints under SPIDX_DEBUG=1."
    )


def did_you_mean(word: str, known: Iterable[str]) -> str:
    """A suggestion to append to a message, or nothing if no name is near."""
    from difflib import get_close_matches

    by_case = {name.lower(): name for name in sorted(known)}
    near = get_close_matches(word.lower(), by_case, n=1, cutoff=0.5)
    return f" Did you mean '{by_case[near[0]]}'?" if near else ""

"""Notices, warnings and errors, on standard error."""

import re
import sys
from collections.abc import Iterable

import click

_COLOURS = {"notice": "cyan", "warning": "yellow", "error": "red"}
_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")


class Messages:
    def __init__(self) -> None:
        self.quiet = False
        self.as_json = False
        self._said: set[tuple[str, str, str | None]] = set()

    def say(self, level: str, text: str, index: str | None = None, **extra: object) -> None:
        if (self.quiet and level != "error") or (level, text, index) in self._said:
            return
        self._said.add((level, text, index))
        if self.as_json:
            import json
            from datetime import UTC, datetime

            time = datetime.now(UTC).isoformat(timespec="milliseconds")
            record = {"time": time, "level": level, "index": index, "message": text, **extra}
            click.echo(json.dumps(record), err=True)
            return
        label = click.style(f"{level}:", fg=_COLOURS[level]) + (f" {index}:" if index else "")
        for line in _CONTROL.sub("\ufffd", text).splitlines():
            # A log keeps one line for each message.
            shown = _wrapped(line, len(click.unstyle(label)) + 1) if sys.stderr.isatty() else line
            click.echo(f"{label} {shown}", err=True)

    def relay(self, notices: Iterable[tuple[str, str]], index: str | None = None) -> None:
        for level, text in notices:
            self.say(level, text, index)

    def notice(self, text: str) -> None:
        self.say("notice", text)

    def error(self, text: str, index: str | None = None, **extra: object) -> None:
        self.say("error", text, index, **extra)

    def usage_error(self, error: click.ClickException) -> None:
        if self.as_json:
            self.error(error.format_message())
        else:
            error.show()


def _wrapped(line: str, used: int) -> str:
    """Between words, where a terminal would break within one. The label has `used` columns."""
    import shutil
    import textwrap

    width = max(shutil.get_terminal_size().columns, used + 20)
    wrapper = textwrap.TextWrapper(width, break_long_words=False, break_on_hyphens=False)
    wrapper.initial_indent, wrapper.subsequent_indent = " " * used, "  "
    return wrapper.fill(line).lstrip()

"""Options that commands share. Their values reach a command as one `Session`."""

from collections.abc import Callable
from datetime import date
from functools import wraps
from pathlib import Path
from typing import Any

import click

from spcli.cli.session import Session
from spcli.errors import UsageError

Decorator = Callable[[Callable[..., Any]], Callable[..., Any]]


class IsoDate(click.ParamType):  # type: ignore[type-arg]
    name = "YYYY-MM-DD"

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> date:
        try:
            day = date.fromisoformat(str(value))
        except ValueError:
            self.fail(f"'{value}' is not a date. Write it as 2024-09-20.", param, ctx)
        if not 1900 <= day.year <= 2200:
            self.fail(f"{day} is not between 1900 and 2200", param, ctx)
        return day


class Place(click.Path):
    """A path. An address is refused, lest it become a folder named 's3:'."""

    def __init__(self, s3: bool = False, allow_dash: bool = False) -> None:
        super().__init__(path_type=Path, readable=False, allow_dash=allow_dash)
        self._s3 = s3

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        scheme, is_address, _ = str(value).partition("://")
        if not is_address:
            return super().convert(value, param, ctx)
        if not (self._s3 and scheme == "s3"):
            also = ", or s3://BUCKET/PREFIX" if self._s3 else ""
            self.fail(f"{scheme}:// cannot be used here. Give a path{also}.", param, ctx)
        return value


def group(*decorators: Decorator) -> Decorator:
    def decorate(command: Callable[..., Any]) -> Callable[..., Any]:
        for decorator in reversed(decorators):
            command = decorator(command)
        return command

    return decorate


def with_session(command: Callable[..., Any]) -> Callable[..., Any]:
    """Gathers the shared options. The command gets the session and its own."""

    @wraps(command)
    @click.pass_obj
    def gather(messages: Any, /, **values: Any) -> Any:
        shared = {name: values.pop(name) for name in Session.__dataclass_fields__ if name in values}
        if isinstance(shared.get("data"), str):
            shared["data_address"] = shared.pop("data")
        return command(Session(messages, **shared), **values)

    return gather


def _index_ids(ctx: click.Context, _: click.Parameter, start: str) -> list[Any]:
    """Or else the names of files, since a YAML file will do."""
    from click.shell_completion import CompletionItem

    from spcli.config.shipped import config_files, shipped_folder

    own = ctx.params.get("configs")
    folders = [shipped_folder(), *([own] if own and own.is_dir() else [])]
    ids = {path.stem for folder in folders for path in config_files(folder)}
    return sorted(name for name in ids if name.startswith(start)) or [
        CompletionItem(start, type="file")
    ]


def in_capitals(_: click.Context, __: click.Parameter, code: str | None) -> str | None:
    return code and code.upper()


def require_order(first: date | None, last: date | None) -> None:
    if first and last and first > last:
        raise UsageError(f"--from {first} is after --to {last}")


FOLDER = Place()
FILE = Place(allow_dash=True)

index = click.option(
    "--index",
    "patterns",
    multiple=True,
    metavar="ID",
    shell_complete=_index_ids,
    help="An index id, a glob or a YAML file. May be repeated.",
)
configs = click.option(
    "--configs", type=FOLDER, metavar="FOLDER", help="Your own configs, searched first."
)
indices = group(
    index, click.option("--all", "everything", is_flag=True, help="Every index."), configs
)


def _setting(flag: str, help: str, **more: Any) -> Decorator:
    variable = "SPIDX_" + flag.removeprefix("--").replace("-", "_").upper()
    return click.option(flag, envvar=variable, show_envvar=True, help=help, **more)


saved_forms = group(
    _setting("--date-order", "How to read 01/02/24.", type=click.Choice(["dmy", "mdy", "ymd"])),
    _setting("--decimal", "How to read 1,234.", type=click.Choice(["point", "comma"])),
    _setting("--encoding", "How to read text that is not Unicode: cp1250, gbk.", metavar="NAME"),
    _setting("--sheet", "The worksheet to read, where several fit.", metavar="NAME"),
)
data = group(
    _setting(
        "--data",
        "The data folder, or s3://BUCKET/PREFIX. Default: the sample market.",
        type=Place(s3=True),
        metavar="FOLDER",
    ),
    saved_forms,
)
out = click.option(
    "--out",
    type=FOLDER,
    metavar="FOLDER",
    default="out",
    envvar="SPIDX_OUT",
    show_envvar=True,
    help="The output folder. Default: ./out.",
)
logging = group(
    click.option("--quiet", "-q", is_flag=True, help="Print nothing unless something fails."),
    click.option(
        "--log-format", type=click.Choice(["text", "json"]), help="The form of notices and errors."
    ),
)


def output_format(*more: str) -> Decorator:
    return click.option(
        "--format",
        "output_format",
        type=click.Choice(["table", "csv", "json", "parquet", *more]),
        help="Default: table on a terminal, csv in a pipe.",
    )


def force(help: str) -> Decorator:
    return click.option("--force", is_flag=True, help=help)


def day(help: str) -> Decorator:
    return click.option("--date", "day", type=IsoDate(), help=help)


output = group(output_format(), logging)
strict = click.option("--strict", is_flag=True, help="A warning about the data is an error.")
wait = click.option("--wait", is_flag=True, help="Wait for another run's lock, rather than exit 5.")
jobs = click.option(
    "--jobs",
    "-j",
    type=click.IntRange(1),
    default=1,
    metavar="N",
    help="Processes that work side by side. Default: 1.",
)
scheduler = click.option(
    "--scheduler", metavar="ADDRESS", help="Run on this Dask cluster, as in tcp://HOST:8786."
)
current = click.option(
    "--current",
    type=FILE,
    metavar="FILE",
    help="Today's constituents, for the buffers. Default: the stored history.",
)
as_of = day("The as-of day. Default: the data's last.")
stored_day = day("A day of the stored history. Default: its last.")
first = click.option("--from", "first", type=IsoDate(), help="The first day.")
last = click.option("--to", "last", type=IsoDate(), help="The last day.")
series = group(
    click.option(
        "--currency",
        metavar="CODE",
        callback=in_capitals,
        help="The series' currency. Default: the index's first.",
    ),
    click.option(
        "--return-type",
        type=click.Choice(["PR", "TR", "NTR"], case_sensitive=False),
        metavar="[PR|TR|NTR]",
        help="Price, total or net total return. Default: TR.",
    ),
)
variant = click.option(
    "--variant", metavar="NAME", help="A derived series, such as hedged. Default: standard."
)

_replace = force("Replace stored results that differ, and keep the old in superseded/.")
reading = group(indices, data, out, strict, output, with_session)
writing = group(indices, data, out, strict, _replace, wait, jobs, output, with_session)

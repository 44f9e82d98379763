"""Results as a Markdown table, each beside its target."""

import os
import platform
from collections.abc import Iterable
from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path

from benchmarks.harness import Timing

_HEADER = ("job", "spidx", "against", "result", "must reach", "met")


@dataclass(frozen=True)
class Row:
    job: str
    ours: str
    against: str
    result: str
    target: str = ""
    met: bool | None = None

    def __str__(self) -> str:
        met = {None: "", True: "yes", False: "**no**"}[self.met]
        return _line((self.job, self.ours, self.against, self.result, self.target, met))


def slower(ours: Timing, other: Timing, at_most: float | None = None) -> Row:
    ratio, cpu = ours.over(other), ours.over(other, "cpu_seconds")
    target = (f"at most {at_most:g}x", ratio <= at_most) if at_most else ()
    return _row(ours, other, f"{ratio:.2f}x the time ({cpu:.2f}x the CPU)", *target)


def faster(ours: Timing, other: Timing, at_least: float | None = None) -> Row:
    ratio = other.over(ours)
    target = (f"{at_least:g}x faster", ratio >= at_least) if at_least else ()
    return _row(ours, other, f"{ratio:.1f}x faster", *target)


def larger(ours: Timing, other: Timing, at_most: float) -> Row:
    ratio = ours.over(other, "mebibytes")
    return _row(ours, other, f"{ratio:.2f}x the memory", f"at most {at_most:g}x", ratio <= at_most)


def figures(timing: Timing) -> str:
    seconds = timing.median("seconds")
    time = f"{seconds * 1000:.0f} ms" if seconds < 1 else f"{seconds:.2f} s"
    return f"{time}, {timing.median('mebibytes'):,.0f} MiB"


def heading() -> str:
    memory = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES") / 2**30
    versions = ", ".join(f"{name} {version(name)}" for name in ("polars", "numpy"))
    return (
        f"{_processor()}, {os.cpu_count()} cores, {memory:.0f} GiB, {platform.system()}. "
        f"Python {platform.python_version()}, {versions}.\n"
        "Times and peak memory are medians, and so are the ratios, taken round by round.\n\n"
        f"{_line(_HEADER)}\n{_line(['---'] * len(_HEADER))}"
    )


def _row(ours: Timing, other: Timing, *rest) -> Row:
    return Row(ours.name, figures(ours), f"{other.name}: {figures(other)}", *rest)


def _line(cells: Iterable[str]) -> str:
    return f"| {' | '.join(cells)} |"


def _processor() -> str:
    info = Path("/proc/cpuinfo")
    lines = info.read_text().splitlines() if info.exists() else []
    names = (line.partition(":")[2].strip() for line in lines if line.startswith("model name"))
    return next(names, platform.processor() or platform.machine())

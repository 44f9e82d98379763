"""The report's charts, as SVG to be set inside the page. The same data gives the same bytes."""

import io
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from datetime import date, timedelta
from typing import Any

import numpy as np
import polars as pl
from markupsafe import Markup, escape
from matplotlib import dates, rc_context, rcParamsDefault, ticker
from matplotlib.axes import Axes
from matplotlib.figure import Figure

INK, ACCENT, PALE, WARM, GREY = "#1c2733", "#14608f", "#9cc3dc", "#b5483a", "#66727f"
_OTHERS = ("#8e9aa6", "#d9a441")
_WIDTH = 10.0  # inches, of which the page shows each as about 96 pixels
_STYLE: dict[Any, Any] = {
    "axes.edgecolor": "#c5ccd3",
    "axes.axisbelow": True,
    "axes.spines.left": False,
    "axes.spines.right": False,
    "axes.spines.top": False,
    "font.size": 9,
    "grid.color": "#e8ebee",
    "legend.frameon": False,
    "svg.fonttype": "none",
    "text.color": INK,
    "text.parse_math": False,
    "xtick.color": "#c5ccd3",
    "xtick.labelcolor": GREY,
    "ytick.labelcolor": GREY,
    "ytick.left": False,
}


def level_chart(levels: pl.DataFrame, name: str, beside: Mapping[str, pl.DataFrame]) -> Markup:
    with _styled("levels"):
        figure, (top, bottom) = _figure(4.1, levels["date"], 3, 1)
        days = levels["date"].to_numpy()
        top.plot(days, levels["level"].to_numpy(), color=ACCENT, lw=1.4, label=name, zorder=3)
        for (label, rows), colour in zip(beside.items(), _OTHERS, strict=False):
            top.plot(rows["date"].to_numpy(), rows["level"].to_numpy(), colour, lw=0.8, label=label)
        top.yaxis.set_major_formatter(ticker.StrMethodFormatter("{x:,g}"))
        top.yaxis.set_major_locator(ticker.MaxNLocator(7, steps=[1, 2, 5, 10]))
        fall = levels["drawdown"].to_numpy()
        bottom.fill_between(days, fall, color=WARM, alpha=0.22, lw=0, label="Drawdown")
        bottom.plot(days, fall, color=WARM, lw=0.7)
        bottom.set_ylim(min(fall.min(), -0.01) * 1.08, 0)
        _in_percent(bottom, 3)
        return _svg(figure, "The level and its drawdown over time")


def turnover_chart(turnover: pl.DataFrame, days: pl.Series) -> Markup:
    with _styled("turnover"):
        figure, (axes,) = _figure(2.0, days, 1)
        on, base = turnover["date"].to_numpy(), turnover["rebalance"].to_numpy()
        total = base + turnover["other"].to_numpy()
        width = float(np.clip(250 / (1 + (base > 0).sum()), 1.5, 7))
        axes.vlines(on, 0, base, ACCENT, lw=width, label="Rebalances")
        if turnover["other"].sum():
            axes.vlines(on, base, total, _OTHERS[1], lw=min(width, 3), label="Other changes")
        axes.set_ylim(0, total.max() * 1.08)
        _in_percent(axes, 4)
        return _svg(figure, "Turnover on each day that has any")


def allocation_chart(days: pl.Series, weights: Mapping[str, pl.Series]) -> Markup:
    """Stacked, unless a weight is negative."""
    with _styled("allocation"):
        figure, (axes,) = _figure(2.5, days, 1)
        on, colours = days.to_numpy(), (ACCENT, PALE, "#e6dcc3")
        layers = np.array([column.to_numpy() for column in weights.values()])
        if (layers < -1e-12).any() or len(layers) == 1:
            for name, layer, colour in zip(weights, layers, (ACCENT, *_OTHERS), strict=False):
                axes.plot(on, layer, colour, lw=0.8, label=name)
        else:
            axes.stackplot(on, layers, labels=list(weights), colors=colours, lw=0)
            axes.set_ylim(0, layers.sum(axis=0).max())
        _in_percent(axes, 5)
        return _svg(figure, "The allocation over time")


@contextmanager
def _styled(name: str) -> Iterator[None]:
    """Whatever the user's matplotlibrc says. The salt keeps each chart's ids its own."""
    settings: dict[Any, Any] = {k: v for k, v in dict.items(rcParamsDefault) if k != "backend"}
    with rc_context({**settings, **_STYLE, "svg.hashsalt": name}):
        yield


def _figure(height: float, days: pl.Series, *ratios: int) -> tuple[Figure, list[Axes]]:
    figure = Figure(figsize=(_WIDTH, height))
    grid = {"height_ratios": ratios, "hspace": 0.1}
    panels = list(figure.subplots(len(ratios), sharex=True, squeeze=False, gridspec_kw=grid)[:, 0])
    figure.subplots_adjust(left=0.055, right=0.985, top=1 - 0.32 / height, bottom=0.3 / height)
    first: date = days[0]
    for axes in panels:
        axes.grid(axis="y")
        axes.set_xlim(first, max(days[-1], first + timedelta(days=7)))
    locator = dates.AutoDateLocator(minticks=4, maxticks=14)  # type: ignore[no-untyped-call]
    panels[-1].xaxis.set_major_locator(locator)
    names = dates.ConciseDateFormatter(locator, show_offset=False)  # type: ignore[no-untyped-call]
    panels[-1].xaxis.set_major_formatter(names)
    return figure, panels


def _in_percent(axes: Axes, ticks: int) -> None:
    axes.yaxis.set_major_locator(ticker.MaxNLocator(ticks, steps=[1, 2, 5, 10]))
    axes.yaxis.set_major_formatter(ticker.FuncFormatter(lambda y, _: f"{y * 100 + 0:g}%"))


def _svg(figure: Figure, description: str) -> Markup:
    figure.legend(loc="upper right", ncols=4, borderaxespad=0, handlelength=1.2)
    buffer = io.StringIO()
    blank = dict.fromkeys(("Creator", "Date", "Format", "Type"))
    figure.savefig(buffer, format="svg", metadata=blank, transparent=True)
    box, drawing = re.findall(r'(?s)<svg[^>]*(viewBox="[^"]*")[^>]*>(.*)', buffer.getvalue())[0]
    # Group names would repeat from chart to chart, and the style would reach the whole page.
    drawing = re.sub(r'(?s)(?<=<g) id="[^"]*"|<style.*?</style>', "", drawing)
    # A tenth of a point is finer than a screen or a printer shows.
    drawing = re.sub(r' d="[^"]*"', lambda path: re.sub(r"(\.\d)\d+", r"\1", path[0]), drawing)
    drawing = re.sub(r"\s+", " ", drawing)
    return Markup(f'<svg role="img" aria-label="{escape(description)}" {box}>{drawing}')

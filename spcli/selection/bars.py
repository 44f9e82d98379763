"""Screens that hold each stock, on its own, to a bar."""

from collections.abc import Iterator

import numpy as np

from spcli.arrays import Floats
from spcli.config.screens import Bar, DaysTraded, ForeignRoom, Liquidity, Size, Window
from spcli.measures import liquidity as trading
from spcli.measures.size import market_caps
from spcli.numbers import money_pair, percent
from spcli.selection.pool import Pool, Verdict

NO_SIZE = "has no market capitalisation: a close or a share count is missing"


def positive_float(pool: Pool, _: bool) -> Iterator[Verdict]:
    iwf = pool.view.share_counts(pool.codes).iwf
    yield Verdict("positive_float", iwf > 0, lambda i: f"IWF is {iwf[i]:g}", iwf, 0.0)


def foreign_room(pool: Pool, rule: ForeignRoom) -> Iterator[Verdict]:
    room = pool.view.share_counts(pool.codes).foreign_room
    room = np.where(np.isin(pool.attribute("country"), rule.countries), room, np.nan)
    pool.columns["foreign_room"] = room
    bar = _bars(pool, rule)

    def say(i: int) -> str:
        if np.isnan(room[i]):
            return "no limit on foreign room applies"
        return f"foreign room {percent(room[i])} {_side(room[i], bar[i])} {percent(bar[i])}"

    yield Verdict("foreign_room", ~(room < bar), say, room, bar)


def listed_for(pool: Pool, rule: Window) -> Iterator[Verdict]:
    first, start = pool.view.first_priced(pool.codes), pool.window_starts(rule)
    length = f"{rule.months} months" if rule.months else f"{rule.sessions} sessions"

    def say(i: int) -> str:
        if np.isnat(first[i]):
            return f"has no close by {pool.view.day}"
        if np.isnat(start[i]):
            return f"its exchange has fewer than {length} of prices"
        return f"first close on {first[i]}, and {length} of history need one by {start[i]}"

    yield Verdict("listed_for", first <= start, say)


def days_traded(pool: Pool, rule: DaysTraded) -> Iterator[Verdict]:
    days = trading.trailing_days(pool.view, rule.months)
    count = trading.traded(pool.view, pool.codes, days).sum(axis=0).astype(np.float64)
    pool.columns["days_traded"] = count
    period = f"in {rule.months} months"
    if rule.min:
        yield enough_days("days_traded", count, rule.min, period)
    if rule.min_each_month:
        fewest = trading.fewest_days_in_a_month(pool.view, pool.codes, rule.months)
        where = f"in the thinnest of {rule.months} months"
        yield enough_days("days_traded", fewest, rule.min_each_month, where)
    if (most := rule.max_missed) is not None:
        missed = pool.view.sessions(days, pool.codes).sum(axis=0) - count
        yield Verdict(
            "days_traded",
            missed <= most,
            lambda i: f"missed {missed[i]:.0f} sessions {period}, and {most:g} are allowed",
            missed,
            most,
        )


def size(pool: Pool, rule: Size) -> Iterator[Verdict]:
    _, fmc = market_caps(pool.view, pool.codes, rule.currency, pool.eligible)
    pool.columns["fmc"] = fmc
    yield Verdict("size", ~np.isnan(fmc), lambda i: NO_SIZE if np.isnan(fmc[i]) else "has a size")
    yield enough_money("size", f"FMC {rule.currency}", fmc, _bars(pool, rule))


def liquidity(pool: Pool, rule: Liquidity) -> Iterator[Verdict]:
    values = trading.value_traded(pool.view, pool.codes, rule, pool.eligible)
    pool.columns[liquidity_column(rule)] = values
    measure = "value traded" if rule.measure == "total" else rule.measure.upper()
    label = f"{rule.months}M {measure} {rule.currency}"
    yield enough_money("liquidity", label, values, _bars(pool, rule))


def liquidity_column(rule: Liquidity) -> str:
    return "value_traded" if rule.measure == "total" else rule.measure


def enough_money(rule: str, label: str, values: Floats, bars: Floats) -> Verdict:
    return Verdict(rule, values >= bars, lambda i: against(label, values[i], bars[i]), values, bars)


def enough_days(rule: str, count: Floats, least: float, period: str) -> Verdict:
    def say(i: int) -> str:
        return f"traded on {count[i]:.0f} days {period}, and {least:g} are required"

    return Verdict(rule, count >= least, say, count, least)


def against(label: str, value: float, bar: float) -> str:
    """'3M ADVT USD 2.1m is below 3.0m'."""
    shown, bar_shown = money_pair(value, bar)
    return f"{label} {shown} {_side(value, bar)} {bar_shown}"


def _side(value: float, bar: float) -> str:
    return "meets" if value >= bar else "is below"


def _bars(pool: Pool, rule: Bar) -> Floats:
    lower = rule.min if rule.current_min is None else rule.current_min
    return np.where(pool.current, lower, rule.min)

"""Closes and actions that are possible but unlikely.

A finding dated D rests on the `LOOK_BACK` days up to D alone, so that a nightly run and a
backtest report the same.
"""

import math
from collections.abc import Iterator
from datetime import date
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np
import polars as pl

from spcli.arrays import Codes
from spcli.days import DAY
from spcli.market.adjustments import Adjustment
from spcli.market.market import Market

LOOK_BACK = 30
JUMP = 1.8  # a little under the 2 of the commonest missing split
VISIBLE = 1.19  # a smaller adjustment is lost in a day's ordinary move
STALE_CLOSES = 11
TWIN_DAYS, TWIN_TOLERANCE = 4, 0.02

_BLOCK, _NIGHTLY_BLOCK = 256, 16  # days examined at a time, for all securities
FINDINGS = {"date": pl.Date, "security_id": pl.String, "kind": pl.String, "detail": pl.String}
_NONE = pl.DataFrame(schema=FINDINGS)


class Suspicion(NamedTuple):
    day: date
    code: int
    kind: str
    detail: str
    size: float = 0.0  # larger is worse


_found: WeakKeyDictionary[Market, dict[int, list[Suspicion]]] = WeakKeyDictionary()


def suspicions(market: Market, codes: Codes, after: date, through: date) -> pl.DataFrame:
    """Findings as `date`, `security_id`, `kind` and `detail`, in that order.

    The kinds are jump, split_not_shown, split_inverted, action_not_shown, duplicate_dividend and
    unchanged_close. A detail is a phrase that reads well after the id and the date.
    """
    wanted = np.zeros(len(market.securities), dtype=np.bool_)
    wanted[codes] = True
    rows = [
        (found.day, market.securities.id(found.code), found.kind, found.detail)
        for found in all_suspicions(market, after, through)
        if wanted[found.code]
    ]
    return pl.DataFrame(rows, schema=FINDINGS, orient="row") if rows else _NONE


def all_suspicions(market: Market, after: date, through: date) -> Iterator[Suspicion]:
    blocks, prices = _found.setdefault(market, {}), market.prices
    size = _NIGHTLY_BLOCK if market.lazy else _BLOCK
    for block in range(prices.row(after + DAY) // size, prices.row(through) // size + 1):
        if block not in blocks:
            first, end = max(block * size, 1), min((block + 1) * size, len(prices.closes))
            prices.row(prices.day(first - LOOK_BACK - 1))  # reads back to it
            finders = (_odd_moves, _unchanged_closes, _twin_dividends)
            blocks[block] = sorted(s for find in finders for s in find(market, first, end))
        yield from (found for found in blocks[block] if after < found.day <= through)


def _odd_moves(market: Market, first: int, end: int) -> Iterator[Suspicion]:
    prices = market.prices
    moves = prices.closes[first:end] / prices.closes[first - 1 : end - 1]
    examined = moves > JUMP
    examined |= moves < 1 / JUMP
    actions: dict[int, list[Adjustment]] = {}
    for adjustment in market.adjustments.between(
        prices.day(first - LOOK_BACK), prices.day(end - 1)
    ):
        action = adjustment.action
        actions.setdefault(action.code, []).append(adjustment)
        row = prices.row(action.ex_date)
        row += int(prices.priced[row:end, action.code].argmax())
        if row >= first and _size(_factor(adjustment)) >= VISIBLE:
            examined[row - first, action.code] = True
    examined &= prices.priced[first:end]
    for cell in np.flatnonzero(examined).tolist():
        row, code = divmod(cell, examined.shape[1])
        yield from _judge_move(market, first + row, code, actions.get(code, []))


def _judge_move(
    market: Market, row: int, code: int, adjustments: list[Adjustment]
) -> Iterator[Suspicion]:
    prices, start = market.prices, max(row - LOOK_BACK, 0)
    earlier = np.flatnonzero(prices.priced[start:row, code])
    if not len(earlier):
        return
    previous = start + int(earlier[-1])
    since, day = prices.day(previous), prices.day(row)
    before, close = float(prices.closes[previous, code]), float(prices.closes[row, code])
    between = [a for a in adjustments if since < a.action.ex_date <= day]
    factor = math.prod(_factor(adjustment) for adjustment in between)
    if math.isnan(factor):  # a spin-off of unknown value explains any fall
        return
    paid = market.actions.dividends.between(since, day, np.array([code]))
    move = (close + paid.amounts[paid.currencies == ""].sum()) / before
    ratio = math.prod(a.action.ratio or 1.0 for a in between if a.action.type == "split")
    left = _size(move / factor)
    went = f"the close goes from {before:.6g} to {close:.6g}"
    names = " and ".join(dict.fromkeys(_name(a) for a in between))
    if _size(ratio) >= VISIBLE and _size(move / factor / ratio) < left:
        split = f"split of {ratio:.6g}"
        if _size(move / factor / ratio**2) < _size(move / factor / ratio):
            yield Suspicion(day, code, "split_inverted", f"{went}: the {split} looks upside down")
        else:
            yield Suspicion(day, code, "split_not_shown", f"{went} and does not show the {split}")
    elif _size(factor) >= VISIBLE and left >= VISIBLE and _size(move) < left:
        yield Suspicion(day, code, "action_not_shown", f"{went} and does not show the {names}")
    elif left > JUMP:
        cause = f"which the {names} does not explain" if between else "with no action to explain it"
        yield Suspicion(day, code, "jump", f"{went}, {cause}", left)


def _factor(adjustment: Adjustment) -> float:
    if adjustment.action.type != "spin_off":
        return adjustment.after / adjustment.before
    return (
        1 - adjustment.cash / adjustment.before if adjustment.cash < adjustment.before else np.nan
    )


def _name(adjustment: Adjustment) -> str:
    return adjustment.action.type.replace("requote", "change of currency").replace("_", " ")


def _size(ratio: float) -> float:
    """Halving and doubling are both of size 2."""
    return max(ratio, 1 / ratio) if ratio else math.inf


def _unchanged_closes(market: Market, first: int, end: int) -> Iterator[Suspicion]:
    """A run is reported when it gets long, and again at the first close of each month."""
    prices, lag = market.prices, STALE_CLOSES - 1
    first = max(first, lag)
    if first >= end:
        return
    # Most closes differ from that of a few days before, which settles it cheaply.
    same = prices.closes[first:end] == prices.closes[first - lag : end - lag]
    same &= prices.priced[first:end]
    rows, codes = np.divmod(np.flatnonzero(same), same.shape[1])
    rows += first
    flat = prices.closes[rows, codes] == prices.closes[rows - 1, codes]
    flat &= prices.closes[rows, codes] == prices.closes[rows - lag // 2, codes]
    rows, codes = rows[flat], codes[flat]
    back = np.maximum(rows[:, None] - np.arange(LOOK_BACK + 1), 0), codes[:, None]
    closes, priced = prices.closes[back], prices.priced[back]
    run = np.logical_and.accumulate(closes == closes[:, :1], axis=1) & priced
    counts = run.sum(axis=1)
    for i in np.flatnonzero(counts >= STALE_CLOSES):
        day = prices.day(rows[i])
        if counts[i] == STALE_CLOSES or not priced[i, 1 : day.day].any():
            detail = f"the close has stayed at {closes[i, 0]:.6g} for {STALE_CLOSES} closes or more"
            yield Suspicion(day, int(codes[i]), "unchanged_close", detail)


def _twin_dividends(market: Market, first: int, end: int) -> Iterator[Suspicion]:
    start, last = market.prices.day(first), market.prices.day(end - 1)
    everyone = np.arange(len(market.securities))
    paid = market.actions.dividends.between(start - DAY * (TWIN_DAYS + 1), last, everyone)
    order = np.lexsort((paid.amounts, paid.ex_dates, paid.codes))
    codes, days, amounts = paid.codes[order], paid.ex_dates[order], paid.amounts[order]
    for lag in range(1, len(codes)):
        apart = (days[lag:] - days[:-lag]).astype(int)
        near = (codes[lag:] == codes[:-lag]) & (apart <= TWIN_DAYS)
        if not near.any():
            return
        alike = np.abs(amounts[lag:] - amounts[:-lag]) < TWIN_TOLERANCE * amounts[lag:]
        for i in np.flatnonzero(near & alike & (days[lag:] >= np.datetime64(start))):
            detail = (
                f"the dividend of {amounts[i + lag]:.6g} is a likely duplicate "
                f"of the {amounts[i]:.6g} dated {days[i]}"
            )
            yield Suspicion(days[i + lag].item(), int(codes[i]), "duplicate_dividend", detail)

"""Where prices are missing: gaps, early ends, and members that have none."""

from datetime import date

import numpy as np
import polars as pl

from spcli.arrays import Codes, Ints
from spcli.calendar.exchanges import Exchanges
from spcli.calendar.published import ALL_DAYS
from spcli.checks.findings import Finding, Findings
from spcli.days import DAY, span
from spcli.market.market import Market
from spcli.notices import some_of

GAP_SESSIONS = 5
LONGEST_HOLIDAY = 14  # days; the lunar new year can close a market for twelve
_WEEKS = {"mon-fri": "1111100", "sun-thu": "1111001", "sat-wed": "1110011"}


def check_coverage(market: Market, findings: Findings) -> None:
    everyone = np.arange(len(market.securities))
    exchanges = market.securities.attribute("exchange", everyone, market.prices.last)
    calendars = Exchanges(market.geography, market.folder.read_optional("holidays"))
    needed_until = _needed_until(market)
    for exchange in np.unique(exchanges).tolist():
        codes = everyone[exchanges == exchange]
        priced = market.prices.priced.take(codes, axis=1)
        if len(sessions := np.flatnonzero(priced.any(axis=1))):
            _check_securities(market, codes, priced[sessions], sessions, needed_until, findings)
            _check_weekends(market, codes, priced, exchange, findings)
            _check_exchange(market, exchange, sessions, calendars, findings)
    _check_members(market, findings)
    _check_spin_offs(market, findings)


def _needed_until(market: Market) -> dict[str, date]:
    """When a security stops needing closes, if the data says."""
    spells = market.folder.read_optional("membership")
    until = spells.group_by("security_id").agg(pl.col("removed").fill_null(date.max).max())
    ended = {market.securities.id(action.code): date.min for action in market.actions.endings}
    return dict(until.iter_rows()) | ended


def _check_securities(
    market: Market,
    codes: Codes,
    priced: np.ndarray,
    sessions: Ints,
    needed_until: dict[str, date],
    findings: Findings,
) -> None:
    """A session is a day on which any security of the exchange has a close."""
    prices, name = market.prices, market.securities.id
    edges = np.diff(priced.T.astype(np.int8), axis=1, prepend=np.int8(0), append=np.int8(0))
    columns, turns = np.nonzero(edges)
    # Each run of closes has two edges. What lies between a run and the next is a gap.
    columns, starts, ends = columns[::2], turns[::2], turns[1::2]
    last = np.append(columns[1:] != columns[:-1], True)
    missed = np.where(last, len(sessions), np.roll(starts, -1)) - ends
    gaps: list[Finding] = []
    stops: list[Finding] = []
    for run in np.flatnonzero(missed >= GAP_SESSIONS):
        code, count = int(codes[columns[run]]), int(missed[run])
        first, final = (prices.day(sessions[ends[run] + n]) for n in (0, GAP_SESSIONS - 1))
        if not last[run]:
            back = prices.day(sessions[ends[run] + count])
            gaps.append(
                (name(code), first, f"no close for {count:,} sessions, until {back}", count)
            )
        elif needed_until.get(name(code), date.max) > final:
            detail = f"no close in the {count:,} sessions since, so the last is carried"
            stops.append((name(code), first, detail, count))
    findings.add("gap", "prices", gaps)
    findings.add("prices_stop", "prices", stops)


def _check_weekends(
    market: Market, codes: Codes, priced: np.ndarray, exchange: str, findings: Findings
) -> None:
    """Dates that a change of time zone has moved put one close in five on a day of rest."""
    days = np.datetime64(market.prices.day(0)) + np.arange(len(priced))
    resting = np.zeros(len(days), dtype=np.bool_)
    for since, week in market.geography.trading_weeks(exchange):
        later = days >= np.datetime64(since)
        resting[later] = ~np.is_busday(days[later], weekmask=_WEEKS[week])
    counts, totals = priced[resting].sum(axis=0), priced.sum(axis=0)
    found: list[Finding] = []
    for column in np.flatnonzero((counts > 2) & (counts > totals / 10)):
        first = days[resting][priced[resting, column].argmax()].item()
        detail = f"{counts[column]:,} of its {totals[column]:,} closes are on {exchange}'s weekends"
        found.append((market.securities.id(codes[column]), first, detail, counts[column]))
    findings.add("weekend", "prices", found)


def _check_exchange(
    market: Market, exchange: str, sessions: Ints, calendars: Exchanges, findings: Findings
) -> None:
    prices = market.prices
    apart = np.diff(sessions, append=len(prices.priced))
    for at in np.flatnonzero(apart > LONGEST_HOLIDAY):
        kind = "gap" if at < len(sessions) - 1 else "prices_stop"
        detail = f"none of its securities has a close for {apart[at] - 1:,} days"
        findings.add(kind, "prices", [(exchange, prices.day(sessions[at] + 1), detail, apart[at])])
    days = span(prices.day(sessions[0]), prices.day(sessions[-1]))
    days = days[(days >= ALL_DAYS[0]) & (days <= ALL_DAYS[-1])]
    calendar, places = calendars.sessions(exchange), (days - ALL_DAYS[0]).astype(np.intp)
    traded, is_open = np.isin(prices.rows(days), sessions), calendar.open[places]
    for what, odd in (
        ("closes on {} days when it is shut", traded & ~is_open),
        ("no closes on {} of its sessions", ~traded & is_open & ~calendar.assumed[places]),
    ):
        if count := int(odd.sum()):
            detail = f"{what.format(count)}: {some_of(days[odd], 3)}"
            findings.add("calendar", "prices", [(exchange, None, detail, count)])


def _check_members(market: Market, findings: Findings) -> None:
    prices, spells = market.prices, market.folder.read_optional("membership")
    codes = market.securities.codes(spells["security_id"])
    first = pl.Series(prices.first_priced(codes).astype("datetime64[D]"))
    start = pl.col("added").clip(lower_bound=prices.first)
    end = pl.col("removed").fill_null(date.max).clip(upper_bound=prices.last + DAY)
    unpriced = (pl.min_horizontal("first", end) - start).dt.total_days()
    rows = spells.with_columns(first=first).with_columns(date=start, size=unpriced)
    rows = rows.filter(
        (pl.col("size") > LONGEST_HOLIDAY) | (pl.col("first").is_null() & (end > start))
    )
    rows = rows.sort("date", "universe").unique("security_id", keep="first")
    never = pl.col("first").is_null()
    findings.rows(
        "member_unpriced", "membership", rows.filter(never), "is in {universe}, with no close"
    )
    detail = "is in {universe}, but its first close is on {first}"
    findings.rows("member_unpriced", "membership", rows.filter(~never), detail)


def _check_spin_offs(market: Market, findings: Findings) -> None:
    prices, name = market.prices, market.securities.id
    found: list[Finding] = []
    for action in market.actions.between(prices.first, prices.last - DAY * LONGEST_HOLIDAY):
        child = action.other if action.type == "spin_off" else None
        if child is not None and not prices.priced[prices.row(action.ex_date) :, child].any():
            detail = f"spins off {name(child)}, which has no close since, and so counts as nothing"
            found.append((name(action.code), action.ex_date, detail, 0))
    findings.add("spin_off_unpriced", "actions", found)

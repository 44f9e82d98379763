"""What a history has to tell its user, beyond its numbers."""

from datetime import date
from typing import Any

import polars as pl

from spcli.checks import suspicions
from spcli.engine.stocks.chronicle import Chronicler
from spcli.engine.stocks.findings import finding_table
from spcli.engine.stocks.history import History
from spcli.notices import Notices, some_of


def held_findings(index: Chronicler[Any], history: History, after: date) -> list[pl.DataFrame]:
    """Doubts about the stocks that were held, on the days that this run has added."""
    positions, securities = history.ledger.positions, index.market.securities
    codes = positions.held_between(after, history.day)
    found = suspicions(index.market, codes, after, history.day)
    held = positions.holds(securities.codes(found["security_id"]), found["date"].to_numpy())
    return [found.filter(held), finding_table(history.ledger.findings, securities)]


def history_notices(index: Chronicler[Any], history: History) -> Notices:
    """Those that hold for the whole history, however many runs built it."""
    notices = Notices()
    valuations, setting = history.ledger.valuations, index.setting
    for currency in setting.currencies[1:]:
        if missing := valuations[f"rate_{currency}"].null_count():
            when = "" if missing == len(valuations) else f" on {missing:,} days"
            notices.note(f"The {currency} series are left out{when}: the fx table lacks the rate")
    if not index.market.folder.has("withholding"):
        notices.note("NTR uses the default withholding rates. A 'withholding' table replaces them.")
    if caveat := index.calendar.caveat(history.start, history.day):
        notices.note(caveat)
    if setting.fixing != "london":
        held = history.ledger.positions.held_between(history.start, history.day)
        quoted = index.market.securities.attribute("currency", held, history.day).tolist()
        days = valuations["date"].to_numpy()
        rates = index.market.rates
        currencies = sorted({*quoted, *setting.currencies})
        if lacking := [c for c in currencies if rates.falls_back(c, days, setting.fixing)]:
            notices.note(f"No Sydney fixing of {some_of(lacking)} on some days: London's is used")
    return notices

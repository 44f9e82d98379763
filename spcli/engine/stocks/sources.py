"""Which rows of which tables an index that holds stocks rests on."""

from collections.abc import Collection
from datetime import date
from typing import TYPE_CHECKING, Any

import numpy as np

from spcli.arrays import Codes
from spcli.config.index import EquityIndex
from spcli.market.fx import major_unit
from spcli.sets import union

if TYPE_CHECKING:
    from spcli.engine.stocks.commands import StockRunner

Sources = dict[str, Collection[str]]  # for each input, the ids, currencies or other keys


def stocks_read(index: "StockRunner[Any]", through: date) -> Codes:
    """All that have been in its universe or among its holdings."""
    listed = index.spells
    parts = [listed.codes[listed.added <= np.datetime64(through)]]
    if index.history and index.history.start <= through:
        parts.append(index.history.ledger.positions.held_between(date.min, through))
    if isinstance(index.definition.rules, EquityIndex):
        parts += [stocks_read(index.workspace.runner(p), through) for p in index.parents()]  # type: ignore[arg-type]
    return union(*parts)


def sources(index: "StockRunner[Any]", through: date) -> Sources:
    securities, codes = index.market.securities, stocks_read(index, through)
    ids = securities.ids_of(codes)
    countries, exchanges, quoted = (
        securities.ever(name, codes, through) for name in ("country", "exchange", "currency")
    )
    paid_in = index.market.actions.currencies(codes, through)
    currencies = {major_unit(c)[0] for c in (*quoted, *paid_in, *index.definition.rules.currencies)}
    read: Sources = dict.fromkeys((*index.tables(), "actions"), ids) | {
        "membership": index.universe.names,
        "overrides": [index.id],
        "holidays": {*exchanges, *index.calendar.assumed},
        "exchanges": exchanges,
        "countries": countries,
        "withholding": countries,
    }
    variants = index.definition.rules.derived.values()
    currencies |= {currency for variant in variants for currency in variant.currencies}
    if len(currencies) > 1:
        read["fx"] = currencies
    for rules in (period.rules for period in index.definition.periods if period.start <= through):
        if isinstance(rules, EquityIndex):
            read |= _of_rules(rules, ids, countries)
    if rates := [variant.rate.of for variant in variants if variant.rate]:
        read["series (rates)"] = rates
    return read


def _of_rules(rules: EquityIndex, ids: Collection[str], countries: Collection[str]) -> Sources:
    screens, weight, read = rules.screens, rules.weight, Sources()
    by_trade = (screens.liquidity, screens.days_traded, screens.most_liquid, rules.select.tiers)
    if any([*by_trade, weight.liquidity_multiple, weight.basket, weight.minimum_variance]):
        read["prices (volume)"] = ids
    if variance := weight.minimum_variance:
        read["prices (total_return)"] = ids
        read["series"] = [s.replace("XX", c) for s in variance.country_series for c in countries]
    return read

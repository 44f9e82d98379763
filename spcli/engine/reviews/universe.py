"""An index's universe: rows of the membership table, or the constituents of other indices."""

from collections.abc import Callable, Iterator
from datetime import date
from functools import cached_property
from typing import Any, Protocol

import numpy as np

from spcli.arrays import Bools, Codes
from spcli.calendar.business import Spells
from spcli.config.catalog import Catalog
from spcli.config.definition import Definition
from spcli.config.index import CompositeIndex, EquityIndex, StockIndex
from spcli.config.universe import Source
from spcli.days import DAY, as_days
from spcli.errors import ConfigError, DataError, did_you_mean
from spcli.market.market import Market
from spcli.market.membership import Membership
from spcli.sets import distinct, union, without

NO_SPELLS = Membership(np.array([], dtype=np.intp), as_days(), as_days(), as_days())


class Members(Protocol):
    """What a universe of the membership table and a parent index have in common."""

    def on(self, day: date) -> Codes: ...

    def expected_on(self, day: date, known_on: date) -> Codes: ...

    def leavers(self, after: date, through: date) -> Codes: ...

    def change_days(self, after: date, through: date, held: Codes | None) -> list[date]: ...


class Universe:
    def __init__(
        self,
        definition: Definition[StockIndex],
        market: Market,
        is_index: Callable[[str], bool],
        constituents: Callable[[str], Members],
    ) -> None:
        self._definition, self._market = definition, market
        self._is_index, self._constituents = is_index, constituents

    @cached_property
    def names(self) -> list[str]:
        """Of every period, today's first."""
        periods = reversed(self._definition.periods)
        return list(dict.fromkeys(source.of for p in periods for source in p.rules.universe))

    @cached_property
    def parents(self) -> list[str]:
        return [n for n in self.names if n not in self._market.universes and self._is_index(n)]

    def exists(self, name: str) -> bool:
        return name in self._market.universes or name in self.parents

    def absent(self, day: date) -> list[Source]:
        return [
            source for source in self._definition.on(day).universe if not self.exists(source.of)
        ]

    def sources(self, day: date) -> Iterator[tuple[Source, Members]]:
        for source in self._definition.on(day).universe:
            if source.of in self.parents:
                yield source, self._constituents(source.of)
            elif source.of in self._market.universes:
                yield source, self._market.membership(source.of)
            elif not source.optional:
                raise self._unknown(source.of)

    def members(self, day: date, rules_of: date, expected_on: date | None = None) -> Codes:
        parts = (
            self.narrowed(
                source, m.expected_on(expected_on, day) if expected_on else m.on(day), day
            )
            for source, m in self.sources(rules_of)
        )
        return union(*parts)

    def leavers(self, after: date, through: date) -> Codes:
        parts = [members.leavers(after, through) for _, members in self.sources(after)]
        if len(parts) == 1:
            return parts[0]
        left = union(*parts)
        return without(left, self.members(through, after)) if len(left) else left

    def change_days(self, after: date, through: date, held: Codes | None) -> list[date]:
        days = [period.start + DAY for period in self._definition.periods]
        days = [day for day in days if after < day <= through]
        for _, members in self.sources(after):
            days += members.change_days(after, through, held)
        return days

    def narrowed(self, source: Source, codes: Codes, day: date) -> Codes:
        return codes[self.fits(source, codes, day)]

    def fits(self, source: Source, codes: Codes, day: date) -> Bools:
        fits = np.ones(len(codes), dtype=np.bool_)
        if source.given <= {"of", "optional"}:
            return fits
        securities, geography = self._market.securities, self._market.geography
        home, exchange = (securities.attribute(n, codes, day) for n in ("country", "exchange"))
        fits &= ~np.isin(home, source.except_countries)
        if source.countries is not None:
            fits &= np.isin(home, source.countries)
        if source.exchanges is not None:
            fits &= np.isin(exchange, source.exchanges)
        if source.regions is not None:
            fits[fits] = np.isin(geography.regions(home[fits], day), source.regions)
        if source.developed_listings:
            fits[fits] = geography.developed(geography.listing_countries(exchange[fits]), day)
        return fits

    def spells(
        self, narrows: Callable[[Source], bool], of_parent: Callable[[str], Membership]
    ) -> Membership:
        """Every spell in the membership table that the index ever reads."""
        parts = [NO_SPELLS]
        for source in dict.fromkeys(s for p in self._definition.periods for s in p.rules.universe):
            if source.of in self.parents:
                spells = of_parent(source.of)
            elif source.of in self._market.universes:
                spells = self._market.membership(source.of)
            elif source.optional:
                continue
            else:
                raise self._unknown(source.of)
            fits = self.fits(source, spells.codes, date.max) if narrows(source) else slice(None)
            parts.append(spells.where(fits))
        return Membership.union(parts)

    def exchange_spells(self, spells: Membership) -> dict[str, Spells]:
        """From when to when each exchange lists a member."""
        securities = self._market.securities
        names = securities.attribute("exchange", spells.codes, spells.added)
        starts, ends = spells.added, spells.removed
        for code, day, _, exchange in securities.changes("exchange"):
            moved = (spells.codes == code) & (np.datetime64(day) < spells.removed)
            names = np.append(names, [exchange] * moved.sum())
            starts = np.append(starts, np.maximum(spells.added[moved], np.datetime64(day)))
            ends = np.append(ends, spells.removed[moved])
        return {
            name: np.column_stack([starts, ends])[names == name]
            for name in distinct(names).tolist()
        }

    def _unknown(self, name: str) -> DataError:
        self._market.folder.read("membership")  # names the table, if that is what is missing
        hint = did_you_mean(name, self._market.universes)
        place = self._market.folder.place("membership")
        way = "Add its rows, or import them with --universe."
        return DataError(
            f"{place} has no rows of the universe '{name}', so it is empty.{hint} {way}"
        )


def float_weighted_origin(
    composite: Definition[StockIndex], catalog: Catalog
) -> Definition[EquityIndex]:
    """The config behind a composite's first part, for when membership rows stand in for it."""
    definition: Definition[Any] = composite
    chain = [composite.id]
    while isinstance(rules := definition.rules, CompositeIndex):
        if (name := rules.universe[0].of) in chain or name not in catalog:
            raise ConfigError(
                f"{chain[-1]}: the first part of a composite must be another index, not {name}"
            )
        chain.append(name)
        definition = catalog[name]
    if not isinstance(rules, EquityIndex) or rules.weight.by != "fmc" or rules.schedule.price:
        raise DataError(
            f"{composite.id} takes its weights from the index {chain[1]}, but the membership table "
            "has a universe of that name, which would take its place. Rename the universe."
        )
    return definition

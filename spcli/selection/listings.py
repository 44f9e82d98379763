"""Screens on what a security is and where it trades."""

from collections.abc import Iterator

import numpy as np

from spcli.arrays import Bools, group_totals
from spcli.config.screens import Countries, DevelopedOnly, Exclude, Listing
from spcli.selection.pool import Pool, Verdict


def countries(pool: Pool, rule: Countries) -> Iterator[Verdict]:
    home = pool.attribute("country")
    passed = ~np.isin(home, rule.exclude)
    if rule.include is not None:
        passed &= np.isin(home, (*rule.include, *rule.also))
    yield Verdict("countries", passed, lambda i: f"{home[i]} {_is(passed[i])} an eligible country")


def exclude(pool: Pool, rule: Exclude) -> Iterator[Verdict]:
    if rule.exchanges:
        exchange = pool.attribute("exchange")
        allowed = ~np.isin(exchange, rule.exchanges)
        yield Verdict(
            "exclude", allowed, lambda i: f"{exchange[i]} {_is(allowed[i])} an eligible exchange"
        )
    if rule.security_types:
        kind = pool.attribute("security_type")
        fits = ~np.isin(kind, rule.security_types)
        yield Verdict("exclude", fits, lambda i: f"{kind[i]} {_is(fits[i])} an eligible type")
    for flag in rule.flags:
        yield _unflagged(pool, flag)


def listing(pool: Pool, rule: Listing) -> Iterator[Verdict]:
    if rule.currency:
        quoted = pool.attribute("currency")
        yield Verdict(
            "listing",
            quoted == rule.currency,
            lambda i: f"trades in {quoted[i]}, and {rule.currency} is required",
        )
    if rule.countries is not None:
        where = pool.attribute("listing_country")
        allowed = np.isin(where, rule.countries)
        yield Verdict(
            "listing",
            allowed,
            lambda i: f"listed in {where[i]}, which {_is(allowed[i])} an eligible market",
        )
    for limit in rule.developed_only.values():
        yield from _developed_only(pool, limit)
    if rule.foreign != "any":
        yield _foreign(pool, rule)


def designated_listing(pool: Pool, _: bool) -> Iterator[Verdict]:
    passed = pool.view.designated(pool.codes)
    yield Verdict(
        "designated_listing", passed, lambda i: f"{_is(passed[i])} its company's designated listing"
    )


def _is(holds: bool) -> str:
    return "is" if holds else "is not"


def _unflagged(pool: Pool, flag: str) -> Verdict:
    flagged = pool.view.flagged(flag, pool.codes)
    return Verdict("exclude", ~flagged, lambda i: f"{'' if flagged[i] else 'not '}flagged '{flag}'")


def _listed_in_developed(pool: Pool, among: Bools) -> Bools:
    """Only the exchanges of `among` need to be known."""
    developed = np.zeros(len(among), dtype=np.bool_)
    where = pool.view.attribute("listing_country", pool.codes[among])
    developed[among] = pool.view.geography.developed(where, pool.view.day)
    return developed


def _developed_only(pool: Pool, rule: DevelopedOnly) -> Iterator[Verdict]:
    home, exchange = pool.attribute("country"), pool.attribute("exchange")
    bound = np.isin(home, rule.countries) | rule.everywhere
    if rule.regions:
        bound |= np.isin(pool.view.geography.regions(home, pool.view.day), rule.regions)
    bound &= ~np.isin(home, rule.except_countries) & ~np.isin(exchange, rule.except_exchanges)
    bound &= pool.eligible
    developed = _listed_in_developed(pool, bound)

    def say(i: int) -> str:
        if not bound[i]:
            return f"{home[i]} on {exchange[i]} needs no developed-market listing"
        found = f"{exchange[i]} is {'one' if developed[i] else 'not one'}"
        return f"{home[i]} counts only through a developed-market listing, and {found}"

    yield Verdict("listing", ~bound | developed, say)
    if rule.not_types:
        kind = pool.attribute("security_type")
        fits = ~(bound & np.isin(kind, rule.not_types))
        yield Verdict("listing", fits, lambda i: f"{kind[i]} {_is(fits[i])} eligible for {home[i]}")


def _foreign(pool: Pool, rule: Listing) -> Verdict:
    home, exchange, among = pool.attribute("country"), pool.attribute("exchange"), pool.eligible
    local = np.zeros(len(home), dtype=np.bool_)
    local[among] = pool.view.attribute("listing_country", pool.codes[among]) == home[among]
    passed, wanted = local, "only local listings count"
    if rule.foreign != "never":
        abroad = _listed_in_developed(pool, among & ~local)
        wanted = "only a developed market counts"
        if rule.foreign == "developed_if_only_listing":
            abroad &= group_totals(local.astype(np.float64), pool.attribute("company_id")) == 0
            wanted += ", and only for a company with no local listing"
        passed = local | abroad
    return Verdict(
        "listing",
        passed,
        lambda i: "listed at home" if local[i] else f"listed abroad on {exchange[i]}: {wanted}",
    )

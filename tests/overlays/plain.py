"""Series for a toy market, and the rules worked out one day at a time, with no arrays."""

import shutil
from math import log, sqrt
from random import Random
from statistics import NormalDist

import pytest

from tests.toy import day, files_of

STOCKS = """
name: Stocks
universe: toy
schedule: {months: [1, 7], reference: first friday, price: second friday, effective: third friday}
select: {highest: fmc}
weight: {by: fmc}
"""


def near(value):
    return pytest.approx(value, rel=1e-11, abs=1e-12)


def walk(days, move, seed, start=100.0):
    random, levels = Random(seed), [start]
    for _ in days[1:]:
        levels.append(levels[-1] * (1 + random.gauss(0, move)))
    return levels


def series(toy, name, values, days=None, **more):
    """Replaces any series of that name."""
    days = [day(each) for each in days or toy.days]
    values = [values] * len(days) if isinstance(values, int | float) else values
    toy.rows["series"] = [row for row in toy.rows["series"] if row["series_id"] != name]
    for each, value in zip(days, values, strict=True):
        toy.add("series", date=each, series_id=name, value=value, **more)


def forwards(toy, currency, spots, premium, days=None):
    """Per US dollar. A premium of None is a day without a forward rate."""
    days = days or toy.days
    premiums = premium if isinstance(premium, list) else [premium] * len(days)
    for each, spot, more in zip(days, spots, premiums, strict=True):
        forward = None if more is None else spot * (1 + more)
        toy.add("fx", date=each, currency=currency, per_usd=spot, forward_1m=forward)


def ran(toy, command, *arguments, **more):
    result = toy.run(command, *arguments, **more)
    assert result.status == 0, result.stderr
    return result


def levels(toy, variant="standard", index="toy-index", **labels):
    rows = toy.stored("levels", index).filter(variant=variant, **labels)
    assert rows["date"].is_unique().all()
    return dict(rows["date", "level"].iter_rows())


def assert_nights_equal_the_backtest(toy, first, nights, index="toy-index", rescaled=False):
    """Each night sees only the rows that are dated by then."""
    whole = dict(toy.rows)
    for number, night in enumerate(nights):
        for table in {"series", "fx", "prices"} & set(whole):
            toy.rows[table] = [row for row in whole[table] if row["date"] <= day(night)]
        ran(toy, *(["level"] if number else ["backtest", "--from", first]), index=index)
    if rescaled:  # on reaching the base date
        shutil.rmtree(toy.out / index / "superseded")
    by_nights = files_of(toy.out)
    shutil.rmtree(toy.out)
    ran(toy, "backtest", "--from", first, index=index)
    assert by_nights == files_of(toy.out)


def weighted(products, decay, seeded_on, count=60):
    """By day. `products[t]` is of the returns from day t - 1 to day t."""
    weights = [decay**age for age in range(count)]
    total = sum(weight * products[seeded_on - age] for age, weight in enumerate(weights))
    means = {seeded_on: total / sum(weights)}
    for t in range(seeded_on + 1, len(products)):
        means[t] = decay * means[t - 1] + (1 - decay) * products[t]
    return means


def products(one, other):
    steps = range(1, len(one))
    return [None, *(252 * log(one[t] / one[t - 1]) * log(other[t] / other[t - 1]) for t in steps)]


def managed_risk(days, equity, bond, rates, start, bonds=0.3, target=0.12, years=1.375):
    """The levels and equity weights from the day numbered `start`."""
    pairs = (equity, equity), (bond, bond), (equity, bond)
    moments = [[weighted(products(*p), decay, start) for p in pairs] for decay in (0.94, 0.97)]
    level, weight, average = {start: 100.0}, {}, 100.0
    for t in range(start, len(days)):
        if t > start:
            held = weight[max(t - 2, start)]
            interest = rates[t - 1] / 100 * (days[t] - days[t - 1]).days / 360
            gain = held * (equity[t] / equity[t - 1] - 1) + bonds * (bond[t] / bond[t - 1] - 1)
            level[t] = level[t - 1] * (1 + gain + (1 - held - bonds) * interest)
            average += (level[t] - average) / (252 * years)
        roots = []
        for of_equity, of_bonds, joint in moments:
            a, b, c = of_equity[t], 2 * bonds * joint[t], bonds**2 * of_bonds[t] - target**2
            roots.append((-b + sqrt(b * b - 4 * a * c)) / (2 * a))
        d1 = (log(level[t] / (0.875 * average)) + target**2 / 2 * 5) / (target * sqrt(5))
        weight[t] = max(0, min(1 - bonds, min(roots) * (1 - NormalDist().cdf(-d1))))
    return list(level.values()), list(weight.values())


def risk_exposures(underlying, target=0.1, most=1.5):
    """By the day whose close sets them."""
    short, long = (weighted(products(underlying, underlying), d, 60) for d in (0.94, 0.97))
    closes = range(62, len(underlying))
    return {t: min(most, target / sqrt(max(short[t - 2], long[t - 2]))) for t in closes}

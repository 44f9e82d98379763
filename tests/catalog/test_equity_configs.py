"""The shipped equity configs, as they read on each date of their history."""

import csv
from collections import Counter
from operator import attrgetter

import pytest

from spcli.config.catalog import Catalog
from spcli.config.index import StockIndex
from spcli.days import DAY
from tests.toy import day


@pytest.fixture(scope="module")
def shipped():
    catalog = Catalog()
    every = {name: catalog[name] for name in catalog.paths}
    return {name: each for name, each in every.items() if isinstance(each.rules, StockIndex)}


def test_every_family_is_whole(shipped):
    assert Counter(each.rules.methodology for each in shipped.values()) == {
        "ossiam-minimum-variance": 3,
        "low-volatility": 30,
        "factor-quintile": 16,
        "frontier": 53,
    }


def test_names_and_inputs_are_those_of_the_published_list(shipped, real_data):
    listing = real_data.parent / "catalog.csv"
    if not listing.exists():
        pytest.skip("needs catalog.csv beside the real markets")
    with listing.open(encoding="utf-8") as file:
        rows = [row for row in csv.DictReader(file) if row["methodology"] != "managed-risk"]
    found = {name: (d.rules.name, sorted(d.rules.inputs)) for name, d in shipped.items()}
    assert found == {row["id"]: (row["name"], sorted(row["inputs"].split())) for row in rows}


def test_a_default_history_starts_by_its_base_date(shipped):
    """It starts at a rebalance, so a base date that is none needs an earlier `first_date`."""
    for name, definition in shipped.items():
        base = definition.rules.base
        starts = [each for each in (base.date, base.first_date) if each]
        fridays = [each - 2 * DAY if each.weekday() == 6 else each for each in starts]
        assert not starts or any(f.weekday() == 4 and 15 <= f.day <= 21 for f in fridays), name


def test_each_dated_change_changes_something(shipped):
    for name, definition in shipped.items():
        for period in definition.periods[1:]:
            assert definition.on(period.start) is period.rules
            assert definition.on(period.start - DAY) != period.rules, (name, period.start)


@pytest.mark.parametrize(
    ("index", "date", "key", "before", "after"),
    [
        ("sp500-low-vol", "2020-04-29", "schedule.price.previous_weekday", None, 2),
        ("sp600-high-vol", "2020-04-29", "schedule.price.previous_weekday", None, 2),
        ("sp400-low-vol", "2015-09-30", "maintenance.spin_offs", "reinvest_in_parent", "remove"),
        ("korea-low-vol", "2017-10-20", "screens.liquidity.current_min", None, 8e8),
        ("nordic-low-vol", "2018-08-10", "screens.liquidity.current_min", None, 1.2e6),
        ("south-africa-low-vol", "2018-08-10", "screens.liquidity.measure", "advt", "mdvt"),
        ("epac-ex-korea-low-vol", "2005-01-01", "select.count", 100, 200),
        ("developed-ex-us-low-vol", "2001-01-01", "screens.liquidity.min", 2e6, 3e6),
        ("select-frontier", "2019-10-31", "select.max_per", {"country": 8}, {"country": 12}),
        ("select-frontier", "2019-04-30", "screens.liquidity.measure", "advt", "mdvt"),
        ("select-frontier", "2016-03-31", "screens.size.current_min", None, 75e6),
        ("extended-frontier-150", "2017-05-01", "select.buffer.of", "eligible", "count"),
        ("ossiam-em-mv", "2020-12-29", "weight.country_caps", {}, {"IN": 0.15}),
    ],
)
def test_a_change_is_in_force_from_its_own_date(shipped, index, date, key, before, after):
    rules = (shipped[index].on(day(date) - DAY), shipped[index].on(day(date)))
    assert tuple(map(attrgetter(key), rules)) == (before, after)


def test_the_frontier_countries_move_on_the_friday_before_each_monday(shipped):
    def countries(rules):
        rule = rules.screens.countries
        return {*rule.include, *rule.also} - set(rule.exclude)

    bmi, moves = shipped["frontier-bmi"], {}
    for period in bmi.periods[1:]:
        old, new = countries(bmi.on(period.start - DAY)), countries(period.rules)
        signed = [*(f"+{c}" for c in sorted(new - old)), *(f"-{c}" for c in sorted(old - new))]
        if signed:
            moves[str(period.start + 3 * DAY)] = " ".join(signed)
    assert len(countries(bmi.rules)) == 32
    assert moves == {
        "2009-09-21": "+AR -ZW",
        "2009-12-21": "+ZM",
        "2010-03-22": "+CY",
        "2011-09-19": "-CO",
        "2014-09-22": "-AE -QA",
        "2015-09-21": "+MA",
        "2016-03-21": "-UA",
        "2017-09-18": "-PK",
        "2019-09-23": "-KW",
        "2021-06-21": "-LB",
        "2022-03-21": "+IS",
        "2023-09-18": "+PK",
        "2024-03-18": "-NG",
    }

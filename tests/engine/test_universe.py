import pytest

from tests.toy import day, weekdays
from tests.toy_rules import EFFECTIVE, REFERENCE, abroad, at_home, define, held, ladder, run


def joins(toy, name, added, **more):
    toy.stock(name, of=None)
    toy.add("membership", universe="toy", security_id=name, added=added, **more)


def test_the_universe_is_that_of_the_reference_date(toy):
    for name in ("STAYS", "LEFT", "LEAVES", "DELISTED"):
        toy.stock(name)
    toy.leaves("LEFT", REFERENCE)
    toy.leaves("LEAVES", "2024-04-01")
    toy.action(REFERENCE, "DELISTED", "delisting")
    joins(toy, "JOINED", REFERENCE)
    joins(toy, "JOINS", "2024-04-01", announced="2024-03-01")
    assert run(toy, "select").table["security_id"].to_list() == ["JOINED", "LEAVES", "STAYS"]


@pytest.mark.parametrize(
    ("rule", "expected"),
    [
        ({"at": "effective_close"}, ["BY-THEN", "UNTIL-THEN"]),
        ({"at": "next_open"}, ["BY-THEN", "NEXT-OPEN"]),
        ({"at": "next_open", "months": 9}, ["UNTIL-THEN"]),
    ],
)
def test_a_pro_forma_universe_takes_the_announced_changes(toy, rule, expected):
    toy.stock("UNTIL-THEN")
    toy.leaves("UNTIL-THEN", "2024-04-22", announced=day(REFERENCE))
    joins(toy, "BY-THEN", EFFECTIVE, announced=REFERENCE)
    joins(toy, "NEXT-OPEN", "2024-04-22", announced=REFERENCE)
    joins(toy, "UNANNOUNCED", "2024-04-08", announced="2024-04-01")
    assert run(toy, "select", pro_forma_universe=rule).selected == expected


def test_a_universe_is_the_union_of_its_parts(toy):
    toy.stock("KENYA", **at_home(toy, "KE"))
    toy.stock("GHANA", **at_home(toy, "GH"))
    toy.stock("LONDON", **abroad(toy, "GH", "GB"))
    toy.stock("BRITISH", **at_home(toy, "GB"))
    toy.stock("OTHER", of="other")
    parts = [
        {"of": "toy", "countries": "KE"},
        {"of": "toy", "regions": "africa", "developed_listings": True},
        "other",
        {"of": "absent", "optional": True},
    ]
    ran = run(toy, "select", universe=parts)
    assert ran.selected == ["KENYA", "LONDON", "OTHER"]
    assert "lacks the universe 'absent'" in ran.stderr


@pytest.mark.parametrize(
    ("universe", "message"),
    [
        ("tyo", "no rows of the universe 'tyo', so it is empty. Did you mean 'toy'?"),
        ("late", f"The universe (late) is empty on {REFERENCE}"),
        ({"of": "toy", "countries": "KE"}, f"The universe (toy) is empty on {REFERENCE}"),
    ],
)
def test_an_empty_universe_says_so(toy, universe, message):
    toy.stock("A")
    toy.add("membership", universe="late", security_id="A", added="2024-04-01")
    ran = run(toy, "select", universe=universe)
    assert ran.status == 3 and message in ran.stderr


@pytest.mark.parametrize("through_parent", [False, True])
def test_a_part_of_a_universe_keeps_to_its_own_exchanges(toy, through_parent):
    toy.stock("US")
    toy.stock("JP", **at_home(toy, "JP"))
    toy.add("holidays", exchange="TOJP", date=EFFECTIVE)
    define(toy, "whole")
    part = {"of": "whole" if through_parent else "toy", "countries": "JP"}

    def effective(universe):
        ran = run(toy, "schedule", "--from", "2024-04-01", "--to", "2024-04-30", universe=universe)
        return str(ran.table["effective_date"].item())

    assert effective(part) == "2024-04-18"
    assert effective(part | {"whole_calendar": True}) == EFFECTIVE


def test_an_index_selects_from_its_parents_constituents_and_loses_them_with_it(toy):
    ladder(toy, "ABCD")
    early = {"months": 2, "reference": "first thursday", "effective": "first friday"}
    define(toy, "parent", select={"count": 3}, schedule=early)
    toy.add("overrides", index="parent", date="2024-04-24", decision="remove", security_id="B")
    rules = {"universe": "parent", "select": {"lowest": "fmc", "count": 2}}
    assert run(toy, "backtest", **rules).status == 0
    assert (list(held(toy, "2024-04-23")), list(held(toy, "2024-04-24"))) == (["B", "C"], ["C"])
    assert toy.stored("levels", "parent")["date"].unique().len() == len(
        weekdays("2024-02-02", "2024-04-30")
    )


def test_membership_rows_come_before_an_index_of_the_same_name(toy):
    toy.stock("A")
    toy.stock("B", of="parent")
    define(toy, "parent")
    assert run(toy, "select", universe="parent").selected == ["B"]

import json

import pytest

from tests.toy_rules import EFFECTIVE, SCHEDULE, define, held, ladder, near, reviewed, run, sized

MONTHLY = SCHEDULE | {"months": [2, 3, 4]}  # effective on 16 February, 15 March and 19 April


def decide(toy, date, decision, name=None, value=None, index="toy-index"):
    row = {"security_id": name, "value": value, "note": "minutes 7"}
    toy.add("overrides", index=index, date=date, decision=decision, **row)


def test_an_exclusion_frees_a_place(toy):
    ladder(toy, "ABC")
    decide(toy, EFFECTIVE, "exclude", "A")
    ran = run(toy, "select", select={"count": 2})
    assert ran.selected == ["B", "C"]
    assert ran.column("reason")["A"] == "excluded by the committee: minutes 7"


@pytest.mark.parametrize("described", [{}, {"security_type": "fund"}, {"of": None}])
def test_an_inclusion_takes_a_place_whatever_its_rank_screens_or_membership(toy, described):
    ladder(toy, "AB")
    sized(toy, {"Z": 25}, **described)
    decide(toy, "2024-04-01", "include", "Z")
    rules = {"select": {"count": 2}, "screens": {"exclude": {"security_types": "fund"}}}
    assert run(toy, "select", **rules).column("reason")["Z"].startswith("included by the committee")
    assert run(toy, "rebalance", **rules).column("weight") == near({"A": 0.8, "Z": 0.2})


def test_a_decision_holds_for_one_rebalance_and_is_recorded(toy):
    ladder(toy, "AB")
    decide(toy, "2024-02-17", "exclude", "A")
    assert run(toy, "backtest", select={"count": 1}, schedule=MONTHLY).status == 0
    assert [list(held(toy, f"2024-0{month}-25")) for month in (2, 3, 4)] == [["A"], ["B"], ["A"]]
    manifest = json.loads((toy.out / "toy-index" / "manifest.json").read_text())
    assert [(row["decision"], row["note"]) for row in manifest["overrides"]] == [
        ("exclude", "minutes 7")
    ]


def test_the_later_decision_stands_and_two_on_one_day_are_refused(toy):
    ladder(toy, "AB")
    decide(toy, "2024-04-02", "include", "A")
    decide(toy, "2024-04-01", "exclude", "A")
    assert run(toy, "select").selected == ["A", "B"]
    decide(toy, "2024-04-02", "exclude", "A")
    ran = run(toy, "select")
    assert ran.status == 3 and "both included and excluded" in ran.stderr


@pytest.mark.parametrize(("price", "level"), [(None, 100), ("0", 50), ("40", 70)])
def test_a_removal_at_the_committees_price(toy, price, level):
    toy.stock("A")
    toy.stock("B")
    decide(toy, "2024-04-23", "remove", "A", price)
    assert run(toy, "backtest").status == 0
    assert toy.level("2024-04-30") == near(level)
    assert list(held(toy, "2024-04-24")) == ["B"]


def test_a_moved_rebalance(toy):
    toy.stock("A")
    decide(toy, EFFECTIVE, "move", value="2024-04-23")
    assert run(toy, "rebalance").status == 0
    assert reviewed(toy, "2024-04-23") == {"A": 1}


def test_a_decision_on_an_unknown_stock_is_an_error(toy):
    toy.stock("A")
    decide(toy, EFFECTIVE, "exclude", "AA")
    ran = run(toy, "select")
    assert ran.status == 3 and "AA is not in the securities table" in ran.stderr


def test_a_misspelt_index_is_not_passed_over_in_silence(toy):
    toy.stock("A")
    decide(toy, EFFECTIVE, "exclude", "A", index="quite-another")
    assert "overrides" not in run(toy, "select").stderr
    decide(toy, EFFECTIVE, "exclude", "A", index="toy-indx")
    assert "no index is named 'toy-indx'. Did you mean 'toy-index'?" in run(toy, "select").stderr


@pytest.mark.parametrize("decision", ["exclude", "remove"])
def test_a_composite_takes_no_decisions_of_its_own(toy, decision):
    toy.stock("A")
    define(toy)
    toy.config("name: Part\nkind: composite\nuniverse: toy-index", "part")
    decide(toy, "2024-04-23", decision, "A", index="part")
    ran = toy.run("backtest", index="part")
    assert ran.status == 3 and "part follows toy-index" in ran.stderr

import pytest

from tests.toy import Toy, files_of
from tests.toy_rules import EFFECTIVE, SCHEDULE, define, held, near, reviewed

FEBRUARY = {"months": 2, "reference": "first monday", "effective": "third friday"}
UPDATES = {"months": 4, "reference": "first monday", "effective": "third friday"}


def composite(toy, universe, more=""):
    upkeep = "maintenance: {rights: market_cap, spin_offs: keep_if_eligible}"
    toy.config(f"name: Part\nkind: composite\nuniverse: {universe}\n{upkeep}\n{more}")


def parent(toy, **rules):
    upkeep = {"rights": "market_cap", "spin_offs": "keep_if_eligible"}
    shared = {"schedule": FEBRUARY, "share_updates": UPDATES, "maintenance": upkeep}
    define(toy, "parent", **shared | rules)


def test_a_region_is_the_parents_holdings_renormalised(toy):
    toy.stock("JP", {"2024-01-01": 100.0, "2024-04-25": 110.0}, shares=60.0, country="JP")
    toy.stock("KR", shares=10.0, country="KR")
    toy.stock("BR", {"2024-01-01": 100.0, "2024-04-25": 5.0}, shares=30.0, country="BR")
    define(toy, "parent", weight={"cap": 0.4})
    composite(toy, "{of: parent, regions: asia}")
    assert toy.run("weight").column("weight") == near({"JP": 2 / 3, "KR": 1 / 3})
    selection = toy.run("select")
    assert selection.selected == ["JP", "KR"]
    assert "outside the part of parent" in selection.column("reason")["BR"]
    piped = toy.run("weight", "--selection", "-", stdin=selection.stdout)
    assert piped.stdout == toy.run("weight").stdout
    assert toy.run("weight", "--selection", "-", stdin=b"security_id\nJP").status == 2
    assert toy.run("backtest").status == 0
    assert toy.level("2024-04-30") == near(100 + 10 * 2 / 3)


def test_without_a_stock_the_level_stands_still_until_one_returns(toy):
    path = {"2024-01-01": 100.0, "2024-02-20": 110.0, "2024-03-20": 500.0, "2024-04-25": 550.0}
    toy.stock("JP", path, country="JP")
    toy.stock("US", shares=20.0)
    toy.add("shares", date="2024-01-15", security_id="US", shares=5.0)
    toy.add("shares", date="2024-02-15", security_id="US", shares=20.0)
    define(toy, "parent", select={"count": 1}, schedule=SCHEDULE | {"months": [2, 3, 4]})
    composite(toy, "{of: parent, regions: asia}")
    assert "holds no stock from 2024-03-15" in toy.run("backtest").stderr
    levels = [toy.level(each) for each in ("2024-03-15", EFFECTIVE, "2024-04-30")]
    assert levels == near([110, 110, 121])


def test_it_mirrors_share_updates_spin_offs_and_removals(toy):
    toy.stock("A", {"2024-01-01": 100.0, "2024-03-05": 70.0})
    toy.stock("B")
    toy.stock("C", country="KE")
    for name, close in (("BIG", 25.0), ("SMALL", 5.0)):
        toy.stock(name, {"2024-03-05": close}, of=None)
        toy.action("2024-03-05", "A", "spin_off", other_id=name, ratio=1.0)
    toy.add("shares", date="2024-03-20", security_id="A", shares=30.0, iwf=0.5)
    toy.add(
        "overrides",
        index="parent",
        date="2024-03-12",
        decision="remove",
        security_id="B",
        value="0",
    )
    toy.leaves("B", "2024-03-13")
    parent(toy, screens={"size": {"currency": "USD", "min": 100}})
    composite(toy, "{of: parent, except_countries: KE}")
    assert toy.run("backtest").status == 0
    assert held(toy, "2024-03-06") == {"A": 10, "B": 10, "BIG": 10}
    assert held(toy, "2024-04-22") == {"A": 15, "BIG": 10}
    assert toy.level("2024-04-30") == near(100 * 950 / 1950)


def test_a_part_from_the_membership_table_is_held_at_its_float(toy):
    toy.stock("A")
    toy.stock("EG", shares=40.0, iwf=0.5, of="global", country="EG")
    toy.stock("NO-SHARES", shares=None, of="global", country="EG")
    toy.stock("JP", of="global", country="JP")
    toy.stock("LATE", shares=7.0, of=None, country="EG")
    toy.add("membership", universe="global", security_id="LATE", added="2024-03-11")
    toy.add("shares", date="2024-03-01", security_id="EG", shares=50.0, iwf=0.5)
    parent(toy)
    composite(toy, "[parent, {of: global, countries: EG}]")
    assert "NO-SHARES of global are left out" in toy.run("backtest").stderr
    assert held(toy, "2024-03-08") == {"A": 10, "EG": 20}
    assert held(toy, "2024-03-11") == {"A": 10, "EG": 20, "LATE": 7}
    assert held(toy, "2024-04-22") == {"A": 10, "EG": 25, "LATE": 7}


@pytest.mark.parametrize("change", ["2024-03-08", EFFECTIVE])
def test_a_country_moves_after_the_close_of_its_date(toy, change):
    for country in ("KE", "MW", "UG"):
        toy.stock(country, country=country)
    parent(toy)
    history = f"history: [{{until: {change}, universe: {{countries: [KE, MW]}}}}]"
    composite(toy, "{of: parent, countries: [KE, UG]}", history)
    assert toy.run("backtest").status == 0
    next_open = toy.run("holdings", "--date", change, "--open").table["security_id"].to_list()
    assert (list(held(toy, change)), next_open) == (["KE", "MW"], ["KE", "UG"])
    assert toy.level("2024-04-30") == near(100)


def test_night_by_night_equals_the_backtest(tmp_path):
    outputs = []
    for nights in ([], ["2024-03-04", "2024-03-05", "2024-04-01", EFFECTIVE]):
        toy = Toy(tmp_path / str(len(nights)))
        toy.stock("A", {"2024-01-01": 100.0, "2024-03-05": 70.0, "2024-04-24": 80.0})
        toy.stock("CHILD", {"2024-03-05": 30.0}, of=None)
        toy.stock("B", {"2024-01-01": 100.0, "2024-04-03": 90.0}, of="global")
        toy.action("2024-03-05", "A", "spin_off", other_id="CHILD", ratio=1.0)
        toy.add("shares", date="2024-03-20", security_id="A", shares=30.0)
        parent(toy)
        composite(toy, "[parent, global]")
        for night in [*nights, "2024-04-30"]:
            assert toy.run("level", "--date", night).status == 0
        outputs.append(files_of(toy.out / "toy-index")["levels.parquet"])
    assert outputs[0] == outputs[1]


def test_membership_rows_can_stand_in_for_a_float_weighted_parent(toy):
    toy.stock("KE", shares=30.0, of="frontier-bmi", country="KE")
    toy.stock("GH", of="frontier-bmi", country="GH")
    toy.stock("VN", of="frontier-bmi", country="VN")
    assert toy.run("backtest", index="africa-frontier").status == 0
    assert reviewed(toy, "2024-03-15", index="africa-frontier") == near({"GH": 0.25, "KE": 0.75})


def test_membership_rows_cannot_stand_in_for_optimised_weights(toy):
    toy.stock("A", of="ossiam-em-mv", country="IN")
    ran = toy.run("rebalance", index="ossiam-em-asia-mv")
    assert ran.status == 3 and "Rename the universe" in ran.stderr


def test_the_first_part_must_be_an_index(toy):
    toy.stock("A")
    composite(toy, "toy")
    ran = toy.run("rebalance")
    assert ran.status == 2 and "must be another index, not toy" in ran.stderr

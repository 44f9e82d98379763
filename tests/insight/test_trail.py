"""A stock's way through a rebalance."""

import polars as pl
import pytest

from tests.insight.markets import backtest, configure, near, trio
from tests.toy import spidx

MARCH = "2024-03-15"


def steps(toy, name, on=MARCH, index="toy-index"):
    table = toy.run("explain", "--security", name, "--date", on, index=index).table
    return {row["rule"]: row for row in table.to_dicts()}


def numbers(step):
    return step["value"], step["threshold"], step["margin"]


@pytest.mark.parametrize("index", ["ossiam-em-mv", "korea-low-vol", "gcc-low-vol", "frontier-bmi"])
def test_it_agrees_with_select_and_weight_for_every_stock(tmp_path, index):
    common = ("--index", index, "--out", tmp_path)
    selection, weights = spidx("select", *common).table, spidx("weight", *common).column("weight")
    named = [word for name in selection["security_id"] for word in ("--security", name)]
    table = spidx("explain", *common, *named).table
    own = table.filter(pl.col("stage").is_in(["screen", "rank", "weight"]))
    verdicts = own.filter(rule="selected").select("security_id", "passed", "detail")
    assert verdicts.rows() == selection.select("security_id", "selected", "reason").rows()
    held = own.filter(rule="weight", passed=True)
    assert dict(held.select("security_id", "value").rows()) == weights
    ranks = dict(own.filter(rule="rank").select("security_id", "value").rows())
    assert ranks.items() <= dict(selection.select("security_id", "rank").rows()).items()
    failures = own.filter(stage="screen", passed=False).select("security_id", "detail")
    ineligible = selection.filter(pl.col("rank").is_null()).select("security_id", "reason")
    assert failures.rows() == ineligible.rows()
    binding = own.filter(pl.col("detail").str.ends_with("binds"))
    said = held.filter(pl.col("detail").str.starts_with("held by"))
    assert set(binding["security_id"]) == set(said["security_id"])
    barred = table.filter(
        pl.col("margin") != 0,
        pl.col("passed").is_not_null(),
        ~pl.col("detail").str.starts_with("tier"),
    )
    assert ((barred["margin"] > 0) == barred["passed"]).all()


def test_a_composite_shows_its_parents_rules_and_then_its_own_part(toy):
    trio(toy, weight="{by: fmc, cap: 0.4}")
    toy.config("{name: Part, kind: composite, universe: {of: toy-index, countries: US}}", "part")
    a, c = (steps(toy, name, "2024-01-19", "part") for name in "AC")
    assert (a["cap"]["stage"], a["cap"]["value"]) == ("toy-index weight", near(0.4))
    assert a["weight"]["value"] == near(0.4 / 0.76)
    assert (c["rank"]["value"], c["selected"]["passed"]) == (3, False)
    assert "outside the part of toy-index" in c["selected"]["detail"]


def test_a_failed_screen_has_its_margin_and_ends_the_way(toy):
    trio(toy, more="screens: {size: {min: 2500, currency: USD}}")
    found = steps(toy, "C")
    assert numbers(found["size"]) == (2000, 2500, -500)
    assert (found["fmc"]["passed"], found["fmc"]["detail"]) == (None, "not reached")
    assert found["selected"]["passed"] is False
    assert not {"rank", "weight"} & found.keys()


def test_the_cap_that_holds_a_stock_and_the_room_of_the_others(toy):
    trio(toy, weight="{by: fmc, cap: 0.4, group_caps: {country: 0.9}}")
    a, b = (steps(toy, name, "2024-01-19") for name in "AB")
    assert a["uncapped_weight"]["value"] == near(0.5)
    assert numbers(a["cap"]) == near((0.4, 0.4, 0))
    assert a["weight"]["detail"] == "held by cap"
    assert numbers(b["cap"]) == near((0.36, 0.4, 0.04))
    assert numbers(b["country:US"]) == near((0.76, 0.9, 0.14))


def test_a_relaxed_cap_is_shown_where_it_ended(toy):
    trio(toy, weight="{by: fmc, cap: 0.25, relax: {order: cap}}")
    assert numbers(steps(toy, "A")["cap"]) == near((0.34, 0.34, 0))


def test_the_buffer_that_keeps_a_constituent(toy):
    toy.stock("A", shares=50)
    toy.stock("B", shares=30)
    toy.stock("C", {"2024-01-01": 100, "2024-02-07": 160}, shares=20)
    configure(toy, "{highest: fmc, count: 2, buffer: {enter: 0.5, stay: 1.5}}")
    backtest(toy)
    b, c = steps(toy, "B"), steps(toy, "C")
    assert (numbers(b["rank"]), numbers(b["buffer"])) == ((3, 2, -1), (3, 3, 0))
    assert (numbers(c["rank"]), numbers(c["buffer"])) == ((2, 2, 0), (2, 1, -1))
    assert numbers(b["fmc"]) == (3000, 3200, -200)
    assert (b["selected"]["passed"], c["selected"]["passed"]) == (True, False)


def test_a_stock_that_was_selected_and_has_gone_since(toy):
    trio(toy)
    toy.action("2024-04-03", "C", "delisting")
    backtest(toy)
    found = steps(toy, "C", "2024-04-10")
    assert found["selected"]["passed"] is True
    assert found["delisting"]["detail"] == "2024-04-03: delisted"
    assert (found["held"]["passed"], found["held"]["value"]) == (False, 0)
    before = steps(toy, "C", "2024-04-02")
    assert "delisting" not in before
    assert before["held"]["value"] == near(2000 / (5500 + 2940 + 2000))


def test_a_stock_outside_the_universe_says_when_it_left_or_joined(toy):
    trio(toy)
    toy.leaves("C", "2024-02-20")
    toy.stock("D", of=None)
    toy.add("membership", universe="toy", security_id="D", added="2024-03-12")
    assert steps(toy, "C")["universe"]["detail"].endswith("2024-03-01: it left on 2024-02-20")
    assert steps(toy, "D")["universe"]["detail"].endswith("it joined on 2024-03-12")
    assert "joined" not in steps(toy, "D", "2024-03-08")["universe"]["detail"]


def test_a_stored_rebalance_that_differs_is_pointed_out(toy):
    trio(toy)
    backtest(toy)
    assert "stored rebalance" not in toy.run("explain", "--security", "C").stderr
    configure(toy, "{highest: fmc, count: 2}")
    ran = toy.run("explain", "--security", "C")
    assert "The stored rebalance of 2024-03-15 gives C 19.1571%, not 0.0000%" in ran.stderr


@pytest.mark.parametrize(
    ("typed", "hint"),
    [
        ("KOO", "Did you mean KO (Coca-Cola Company)?"),
        ("coca", "Did you mean KO (Coca-Cola Company)?"),
        ("Pepsiko", "Did you mean PEP (PepsiCo Inc.)?"),
        ("co", "KO (Coca-Cola Company) or PEP"),
        ("[zzz]", "'[zzz]'. 'spidx select' lists the universe"),
        ("", "'spidx select' lists the universe"),
    ],
)
def test_an_unknown_stock_gets_suggestions(toy, typed, hint):
    for name, company in (("KO", "Coca-Cola Company"), ("PEP", "PepsiCo Inc.")):
        toy.stock(name)
        toy.rows["securities"][-1]["name"] = company
    configure(toy)
    ran = toy.run("explain", "--security", typed)
    assert ran.status == 3
    assert hint in ran.stderr


def test_a_stock_is_found_by_its_name_and_shown_as_typed(toy):
    trio(toy)
    shown = toy.run("explain", "--security", "[RED]", "--format", "table").stdout.decode()
    assert "B: [red], US, Utilities" in shown
    assert "Selected, at 28.16%" in shown

"""Each limit, from its config key to the weights."""

import json

import pytest

from tests.toy import zigzag
from tests.toy_rules import EFFECTIVE, LOW_VOLATILITY, PRICE, abroad, near, reviewed, run, sized

EQUAL = {"by": "equal"}


def weights(toy, *arguments, select=None, screens=None, **weight):
    rules = {"weight": weight, "select": select or {}, "screens": screens or {}}
    return run(toy, "weight", *arguments, **rules).column("weight")


def test_a_cap_redistributes_until_it_holds(toy):
    sized(toy, {"A": 6, "B": 3, "C": 1})
    ran = run(toy, "weight", weight={"cap": 0.4})
    assert ran.column("weight") == near({"A": 0.4, "B": 0.4, "C": 0.2})
    assert ran.column("uncapped_weight") == near({"A": 0.6, "B": 0.3, "C": 0.1})
    assert ran.column("binding") == {"A": "cap", "B": "cap", "C": None}


def test_ten_stocks_just_fit_a_cap_of_a_tenth(toy):
    sized(toy, {f"S{i}": 2**i for i in range(10)})
    assert list(weights(toy, cap=0.10).values()) == near([0.1] * 10)


def test_a_cap_that_cannot_be_met_is_named_or_relaxed(toy):
    sized(toy, {"A": 6, "B": 3, "C": 1})
    refused = run(toy, "rebalance", weight={"cap": 0.25})
    assert refused.status == 4 and "cap of 25% per security" in refused.stderr
    assert not (toy.out / "toy-index").exists()
    ran = run(toy, "rebalance", weight={"cap": 0.25, "relax": {"order": "cap"}})
    assert ran.column("weight") == near({"A": 0.34, "B": 0.34, "C": 0.32})
    manifest = json.dumps(json.loads((toy.out / "toy-index" / "manifest.json").read_text()))
    assert "25% per security is relaxed to 34% per security" in manifest


@pytest.mark.parametrize(
    ("stocks", "cap", "level"),
    [(4, 0.13, "notice"), (4, 0.12, "warning"), (1, 0.08, "warning"), (1, 0.6, "warning")],
)
def test_a_cap_that_is_doubled_or_lifted_is_a_warning(toy, stocks, cap, level):
    sized(toy, {f"S{i}": 1 for i in range(stocks)})
    rule = {"cap": cap, "relax": {"order": "cap"}}
    (line,) = (x for x in run(toy, "weight", weight=rule).stderr.splitlines() if "relaxed" in x)
    assert line.startswith(level) and f"to {100 // stocks}% per security" in line


def test_a_floor_beats_a_cap_below_it(toy):
    sized(toy, {"A": 600, "B": 399, "C": 1})
    ran = run(
        toy, "weight", weight={"floor": 0.05, "market_multiple": {"times": 20, "of": "universe"}}
    )
    assert ran.column("weight") == near({"A": 0.95 * 600 / 999, "B": 0.95 * 399 / 999, "C": 0.05})
    assert ran.column("binding")["C"] == "floor"


def test_sector_and_country_caps(toy):
    sized(toy, {"A": 40, "B": 20}, sector="Energy", country="IN")
    sized(toy, {"C": 30}, sector="Utilities", country="CN")
    sized(toy, {"D": 10}, sector="Materials", country="BR")
    ran = run(toy, "weight", weight={"group_caps": {"sector": 0.45}})
    assert ran.column("weight") == near({"A": 0.3, "B": 0.15, "C": 0.4125, "D": 0.1375})
    assert ran.column("binding")["B"] == "sector:Energy"
    found = weights(toy, group_caps={"country": 0.5}, country_caps={"IN": 0.15})
    assert found == near({"A": 0.10, "B": 0.05, "C": 0.5, "D": 0.35})


def test_a_cap_by_country_of_listing(toy):
    sized(toy, {"A": 60}, **abroad(toy, "ZA", "GB"))
    sized(toy, {"B": 20}, **abroad(toy, "KE", "GB"))
    sized(toy, {"C": 20}, **abroad(toy, "ZA", "ZA"))
    found = weights(toy, group_caps={"listing_country": 0.6})
    assert found == near({"A": 0.45, "B": 0.15, "C": 0.4})


def test_a_company_cap_covers_all_its_listings(toy):
    sized(toy, {"A": 30, "B": 20}, company_id="X")
    sized(toy, {"C": 30, "D": 20})
    found = weights(toy, cap=0.4, cap_per="company")
    assert found == near({"A": 0.24, "B": 0.16, "C": 0.36, "D": 0.24})


def test_the_cap_is_the_greater_of_its_figure_and_the_universe_weight(toy):
    sized(toy, {"A": 50, "B": 20, "C": 5, "D": 5})
    sized(toy, {"OUT": 20}, security_type="fund")
    screens = {"exclude": {"security_types": "fund"}}
    found = weights(toy, screens=screens, cap=0.22, cap_at_least_universe_weight=True)
    assert found == near({"A": 0.5, "B": 0.22, "C": 0.14, "D": 0.14})


def test_a_multiple_of_the_weight_in_the_universe_the_eligible_or_the_selected(toy):
    sized(toy, {"A": 77, "B": 2, "LEFT": 1})
    sized(toy, {"OUT": 20}, security_type="fund")
    rules = {"screens": {"exclude": {"security_types": "fund"}}, "select": {"count": 2}}
    for of, total in {"universe": 100, "eligible": 80, "selected": 79}.items():
        found = weights(toy, **rules, **EQUAL, market_multiple={"times": 3, "of": of})
        assert found["B"] == near(3 * 2 / total)


def test_a_stock_from_outside_does_not_enlarge_the_universe(toy):
    sized(toy, {"A": 98, "B": 2})
    sized(toy, {"STRANGER": 100}, of=None)
    (toy.folder / "own.csv").write_text("security_id\nB\nSTRANGER\n")
    limit = {"market_multiple": {"times": 3, "of": "universe"}}
    assert weights(toy, "--selection", toy.folder / "own.csv", **EQUAL, **limit)["B"] == near(0.06)


def test_the_liquidity_weight_counts_no_stock_above_twenty_times_the_least(toy):
    for name, volume in {"A": 1.0, "B": 19.0, "C": 500.0}.items():
        toy.stock(name, volume=volume)
    rule = {"times": 4, "months": 1, "max_ratio": 20}  # 1, 19 and 20
    ran = run(toy, "weight", weight=EQUAL | {"liquidity_multiple": rule})
    assert ran.column("weight") == near({"A": 0.1, "B": 0.45, "C": 0.45})
    assert ran.column("binding")["A"] == "liquidity_multiple"


def test_a_basket_caps_by_mdvt_and_shrinks_in_steps(toy):
    toy.stock("A", volume=205_000.0)
    toy.stock("B", volume=900_000.0)

    def basket(size):
        rule = {"size": size, "currency": "USD", "months": 1, "step": 1e6}
        return run(toy, "weight", weight={"basket": rule, "relax": {"order": "basket"}})

    assert basket(100e6).column("weight") == near({"A": 0.205, "B": 0.795})
    smaller = basket(120e6)
    assert smaller.column("weight")["A"] == near(20.5 / 110)
    assert "relaxed to a basket of USD 110.0m" in smaller.stderr


def test_pence_and_pounds_weigh_the_same(toy):
    toy.rates("GBP", 0.8)
    toy.stock("A", 250.0, currency="GBp")
    toy.stock("B", 2.5, currency="GBP")
    assert weights(toy) == near({"A": 0.5, "B": 0.5})


def test_fmc_weights_are_those_of_the_price_date(toy):
    toy.stock("A", {"2024-01-01": 100.0, "2024-04-03": 150.0, PRICE: 300.0, "2024-04-11": 9.0})
    toy.stock("B")
    early = run(toy, "weight", "--date", "2024-04-05")
    assert early.column("weight")["A"] == near(0.6) and "indicative" in early.stderr
    ran = run(toy, "rebalance", weight={"cap": 0.7})
    assert ran.column("weight") == near({"A": 0.7, "B": 0.3})
    assert ran.column("index_shares") == near({"A": 10 * 0.7 / 0.75, "B": 10 * 0.3 / 0.25})


def test_a_stock_lost_before_the_price_date_is_out_before_capping(toy):
    sized(toy, {"A": 60, "B": 20, "C": 10, "DELISTED": 5, "LEFT": 5, "LOCKED": 5})
    toy.action("2024-04-02", "DELISTED", "delisting")
    toy.leaves("LEFT", PRICE)
    toy.add("shares", date="2024-04-02", security_id="LOCKED", shares=5.0, iwf=0.0)
    ran = run(toy, "rebalance", weight={"cap": 0.4})
    assert reviewed(toy, EFFECTIVE) == near({"A": 0.4, "B": 0.4, "C": 0.2})
    assert "DELISTED, LEFT (no longer in the universe)" in ran.stderr
    assert "LOCKED (no float)" in ran.stderr


def test_prices_after_the_reference_date_change_no_target_weight(toy):
    for name, move in {"A": 0.01, "B": 0.02, "C": 0.03}.items():
        toy.stock(name, zigzag(toy.days, move))
    rules = LOW_VOLATILITY | {"select": {"lowest": "volatility", "count": 2}}
    before = run(toy, "weight", **rules).stdout
    for row in toy.rows["prices"]:
        row["close"] *= 3 if row["security_id"] == "A" and row["date"].month == 4 else 1
    assert run(toy, "weight", **rules).stdout == before
    selection = toy.run("select").stdout
    assert toy.run("weight", "--selection", "-", stdin=selection).stdout == before


def test_a_given_selection_must_be_known_and_measurable(toy):
    toy.stock("A")
    toy.stock("B", shares=None)
    run(toy, "select")
    for given, named in ((b"Z", "Z not in the securities"), (b"B", "B cannot be weighted")):
        ran = toy.run("weight", "--selection", "-", stdin=b"security_id\nA\n" + given)
        assert ran.status == 3 and named in ran.stderr

import random
from string import ascii_uppercase

import pytest

from tests.toy_rules import ladder, run, sized

BUFFER = {"enter": 0.8, "stay": 1.2}
ENERGY, UTILITIES = "Energy", "Utilities"


def chosen(toy, current=None, screens=None, **select):
    return "".join(
        run(toy, "select", select=select, screens=screens or {}, current=current).selected
    )


def test_ties_go_to_the_lower_id_in_any_order_of_rows(toy):
    sized(toy, {"Z": 9, "D": 5, "C": 5, "B": 5, "A": 5})
    for seed in range(3):
        for rows in toy.rows.values():
            random.Random(seed).shuffle(rows)
        assert chosen(toy, count=3) == "ABZ"


def test_with_fewer_eligible_than_the_count_all_are_taken(toy):
    ladder(toy, "ABC")
    ran = run(toy, "select", select={"count": 5})
    assert ran.selected == ["A", "B", "C"]
    assert "Only 3 stocks" in ran.stderr and "target of 5" in ran.stderr


@pytest.mark.parametrize(
    ("select", "expected"),
    [
        ({"share": {"fraction": 0.2}}, "AB"),  # 2.2 of the eleven eligible
        ({"share": {"fraction": 0.2, "round": "up"}}, "ABC"),
        ({"share": {"fraction": 0.25, "of": "universe"}}, "ABCDE"),  # 4.5 of eighteen
        ({"share": {"fraction": 0.2}, "count": 4}, "ABCD"),
    ],
)
def test_a_fractional_count(toy, select, expected):
    ladder(toy, ascii_uppercase[:18])
    assert chosen(toy, screens={"size": {"currency": "USD", "min": 90}}, **select) == expected


@pytest.mark.parametrize(
    ("current", "expected"),
    [
        ([], "ABCDEFGHIJ"),
        (["L"], "ABCDEFGHIL"),  # rank 12 stays, and the best newcomer fills up
        (["M"], "ABCDEFGHIJ"),  # rank 13 does not
        (["K", "L"], "ABCDEFGHKL"),
        (["J", "K", "L"], "ABCDEFGHJK"),  # the top eight are in whatever happens
    ],
)
def test_the_80_120_buffer(toy, current, expected):
    ladder(toy, ascii_uppercase[:14])
    assert chosen(toy, current or None, count=10, buffer=BUFFER) == expected


def test_a_buffers_ranks_are_rounded_down(toy):
    ladder(toy, ascii_uppercase[:10])  # of seven: 5.6 and 8.4
    assert chosen(toy, ["G", "H", "I"], count=7, buffer=BUFFER) == "ABCDEGH"
    assert chosen(toy, ["I"], count=7, buffer=BUFFER) == "ABCDEFG"


def test_a_buffer_in_shares_of_the_eligible(toy):
    ladder(toy, ascii_uppercase[:25])  # five are taken; 16% is rank 4, and 24% rank 6
    rule = {"share": {"fraction": 0.2}, "buffer": {"enter": 0.16, "stay": 0.24, "of": "eligible"}}
    assert chosen(toy, ["F", "G"], **rule) == "ABCDF"
    assert chosen(toy, ["G"], **rule) == "ABCDE"


def test_a_constituent_outside_the_top_fifth_gives_way_to_a_non_constituent(toy):
    ladder(toy, ascii_uppercase[:10])
    rule = {"count": 3, "buffer": {"enter": 0, "stay": 0.2, "of": "eligible"}}
    ran = run(toy, "select", select=rule, current=["B", "C", "J"])
    assert ran.selected == ["A", "B", "D"]
    assert ran.column("reason")["C"] == "FMC 98 ranks 3: a constituent outside the top 2"


def test_constituents_within_the_buffer_come_before_any_newcomer(toy):
    ladder(toy, "ABCDEFG")
    assert chosen(toy, list("BCDEFG"), count=5, buffer={"enter": 0, "stay": 1.2}) == "BCDEF"


def test_quotas_pass_over_a_full_sector_or_country(toy):
    sectors = [ENERGY, ENERGY, ENERGY, UTILITIES, UTILITIES, "Materials"]
    ladder(toy, "ABCDEF", sector=sectors, country=["JP", "JP", "KR", "JP", "KR", "TW"])
    ran = run(toy, "select", select={"count": 3, "max_per": {"sector": 2, "country": 2}})
    assert ran.selected == ["A", "B", "E"]
    reasons = ran.column("reason")
    assert reasons["C"].endswith("Energy already has its 2 stocks")
    assert reasons["D"].endswith("JP already has its 2 stocks")
    assert reasons["F"].endswith("beyond the 3 selected")


def test_constituents_that_stay_fill_their_quota(toy):
    ladder(toy, "ABCD", country=["JP", "JP", "KR", "KR"])
    rule = {"count": 2, "buffer": {"enter": 0, "stay": 1}, "max_per": {"country": 1}}
    assert chosen(toy, ["B"], **rule) == "BC"


def test_a_quota_by_country_of_listing_needs_no_count(toy):
    toy.add("exchanges", exchange="TOGB", country="GB")
    ladder(toy, "ABC", exchange=["TOGB", "TOGB", "TOYX"], country=["ZA", "KE", "ZA"])
    assert chosen(toy, max_per={"listing_country": 1}) == "AC"


def test_coverage_counts_ineligible_stocks_in_the_universe(toy):
    sized(toy, {"A": 30, "B": 15, "C": 10, "D": 5})
    sized(toy, {"X": 40}, security_type="fund")
    screens = {"exclude": {"security_types": "fund"}}
    assert chosen(toy, screens=screens, coverage={"target": 0.45}) == "AB"
    assert chosen(toy, screens=screens, coverage={"target": 0.5}, count=2) == "ABC"
    assert chosen(toy, screens=screens, coverage={"target": 0.2}, count=2) == "AB"
    short = run(toy, "select", screens=screens, select={"coverage": {"target": 0.7}})
    assert len(short.selected) == 4 and "cover less than 70%" in short.stderr


def test_a_country_short_of_its_coverage_adds_its_own_stocks_alone(toy):
    sized(toy, {"A": 600, "B": 200}, country="SA")
    sized(toy, {"C": 40, "D": 30, "E": 20}, country="KW")
    sized(toy, {"F": 4}, country="OM")
    sized(toy, {"G": 6}, country="OM", security_type="fund")
    ran = run(
        toy,
        "select",
        screens={"exclude": {"security_types": "fund"}},
        select={"coverage": {"target": 0.5, "each_country": True}},
    )
    assert ran.selected == ["A", "C", "D", "F"]
    assert "cover less than 50% of the FMC of OM" in ran.stderr


@pytest.mark.parametrize(
    ("current", "expected"),
    [
        (None, "ABC"),  # B crosses 87%, and C 90%
        (["D"], "ABD"),  # D runs from 90.5% to 92.6%
        (["E"], "ABCE"),  # E crosses 93%, but 88 + 1.9 is short of the target
        (["F"], "ABC"),  # F starts at 94.5%
    ],
)
def test_a_buffer_by_coverage(toy, current, expected):
    sized(toy, {"A": 800, "B": 80, "C": 25, "D": 21, "E": 19, "F": 19, "G": 18, "H": 18})
    rule = {"target": 0.90, "enter": 0.87, "stay": 0.93}
    assert chosen(toy, current, coverage=rule) == expected

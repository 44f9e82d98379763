"""Expected dates are read off a calendar and the exchanges' published holidays."""

import pytest

from spcli.config.schedule import DateRule
from tests.toy import day

WEIGHTED = "name: Toy\nuniverse: toy\nselect: {highest: fmc}\nweight: {by: fmc}\n"


def listed(toy, first, last, index="toy-index"):
    ran = toy.run("schedule", "--from", first, "--to", last, index=index)
    return [" ".join(str(cell) for cell in row[1:]) for row in ran.table.iter_rows()]


def on_exchange(toy, exchange, rules):
    toy.stock("A", exchange=exchange)
    toy.config(WEIGHTED + rules)


@pytest.mark.parametrize(
    ("rule", "expected"),
    [
        ("first friday", "2026-06-05"),
        ("the Wednesday before the second Friday", "2026-06-10"),
        ("friday before second friday", "2026-06-05"),
        ("monday after first monday", "2026-06-08"),
        ("5 weeks before third friday", "2026-05-15"),
        ("5 weeks before effective", "2026-05-14"),
        ("7 business days before effective", "2026-06-09"),
        ("1 business day before fourth tuesday of previous month", "2026-05-22"),  # Memorial Day
        ("last business day of previous month", "2026-05-29"),
        ("last business day of 5 months before", "2026-01-30"),  # the 31st is a Saturday
        ("last business day of 6 months before", "2025-12-31"),
    ],
)
def test_date_rules_in_a_month_whose_third_friday_is_a_holiday(toy, rule, expected):
    on_exchange(toy, "XNYS", f"schedule: {{months: 6, reference: {rule}, effective: third friday}}")
    assert listed(toy, "2026-01-01", "2026-12-31") == [f"rebalance {expected} None 2026-06-18"]


@pytest.mark.parametrize("text", ["fifth friday", "friday", "2 days before effective", "", None])
def test_what_is_no_date_rule_is_refused_with_examples(text):
    with pytest.raises(ValueError, match=r"not a date rule\. Examples: 'third friday'"):
        DateRule.parse(text)


def test_a_date_that_rolls_into_another_month_is_listed_there_once(toy):
    dates = "{months: 1, reference: effective, effective: first monday}"
    on_exchange(toy, "XNYS", f"schedule: {dates}")
    assert listed(toy, "2023-12-01", "2023-12-31") == ["rebalance 2023-12-29 None 2023-12-29"]
    assert listed(toy, "2024-01-01", "2024-01-31") == []


def test_dates_out_of_order_are_a_config_error(toy):
    on_exchange(
        toy, "TOYX", "schedule: {months: 6, reference: third friday, effective: first friday}"
    )
    ran = toy.run("schedule", "--from", "2024-01-01")
    assert (ran.status, "2024-06 has its dates out of order" in ran.stderr) == (2, True)


def test_the_price_date_of_the_sp500_index_changes_in_april_2020(toy):
    toy.stock("A", exchange="XNYS", of="sp500")
    assert listed(toy, "2020-01-01", "2020-06-30", "sp500-low-vol") == [
        "rebalance 2020-01-31 2020-02-14 2020-02-21",
        "rebalance 2020-04-30 2020-05-06 2020-05-15",
    ]
    assert listed(toy, "1990-11-01", "1990-11-30", "sp500-low-vol") == [
        "rebalance 1990-10-31 1990-11-09 1990-11-16"
    ]


@pytest.mark.parametrize(
    ("month", "expected"),
    [
        ("2024-03", ["rebalance 2024-03-04 2024-03-11 2024-03-15"]),
        # Korea, Shanghai and Hong Kong keep the mid-autumn festival from the 16th to the 18th.
        ("2024-09", ["rebalance 2024-09-09 2024-09-19 2024-09-20"]),
        # Shanghai is closed from the 9th to the 16th.
        ("2024-02", ["reweighting 2024-02-19 2024-02-19 2024-02-19"]),
        ("2020-11", []),
        ("2020-12", ["reweighting 2020-12-29 2020-12-29 2020-12-29"]),
        ("2021-01", ["reweighting 2021-01-08 2021-01-11 2021-01-15"]),
        ("2008-03", []),
        ("2007-11", ["rebalance 2007-11-05 2007-11-12 2007-11-16"]),
        ("2008-11", []),
    ],
)
def test_ossiams_dates_roll_forward_and_follow_its_changes(toy, month, expected):
    toy.stock("A", of="ifci")
    assert listed(toy, f"{month}-01", f"{month}-29", "ossiam-em-mv") == expected


def test_a_sub_index_takes_its_parents_dates(toy):
    toy.stock("A", of="ifci")
    year = ("2024-01-01", "2024-12-31")
    assert listed(toy, *year, "ossiam-em-latam-mv") == listed(toy, *year, "ossiam-em-mv") != []


def test_a_year_past_an_exchanges_calendar_works_with_a_notice(toy):
    toy.stock("A", of="ifci")
    ran = toy.run("schedule", "--from", "2039-01-01", index="ossiam-em-mv")
    assert ran.table["kind"].value_counts(sort=True).rows() == [
        ("reweighting", 10),
        ("rebalance", 2),
    ]
    assert "No holiday calendar of XBOM" in ran.stderr
    assert "XSHG" in toy.run("schedule", "--from", "2027-01-01", index="ossiam-em-mv").stderr


@pytest.mark.parametrize(
    ("sundays", "effective"), [("true", "2024-06-23"), ("false", "2024-06-20")]
)
def test_date_rules_count_sundays_only_where_the_schedule_says(toy, sundays, effective):
    toy.add("exchanges", exchange="TOYS", country="QA")
    dates = "{months: 6, reference: first monday, effective: sunday after third friday}"
    on_exchange(toy, "TOYS", f"calendar: {{sundays: {sundays}}}\nschedule: {dates}")
    assert listed(toy, "2024-01-01", "2024-12-31") == [f"rebalance 2024-06-03 None {effective}"]


def test_the_holidays_table_closes_a_day_and_opens_another(toy):
    on_exchange(
        toy, "XNYS", "schedule: {months: 6, reference: first friday, effective: third friday}"
    )
    toy.add("holidays", exchange="XNYS", date="2026-06-05")
    toy.add("holidays", exchange="XNYS", date="2026-06-19", open=True)
    assert listed(toy, "2026-01-01", "2026-12-31") == ["rebalance 2026-06-04 None 2026-06-19"]


def test_a_rebalance_takes_the_place_of_a_share_update_on_its_day(toy):
    dates = "reference: first friday, effective: third friday"
    on_exchange(
        toy, "TOYX", f"schedule: {{months: 3, {dates}}}\nshare_updates: {{months: [3, 6], {dates}}}"
    )
    assert listed(toy, "2024-01-01", "2024-12-31") == [
        "rebalance 2024-03-01 None 2024-03-15",
        "share_update 2024-06-07 None 2024-06-21",
    ]


def move(toy, effective, to):
    dates = "{months: 3, reference: first friday, price: second friday, effective: third friday}"
    on_exchange(toy, "TOYX", f"schedule: {dates}")
    toy.add("overrides", index="toy-index", date=effective, decision="move", value=to, note="")


def test_the_committee_may_move_a_rebalance_into_another_period(toy):
    move(toy, "2024-03-15", "2024-04-02")
    assert listed(toy, "2024-03-01", "2024-03-31") == []
    assert listed(toy, "2024-04-01", "2024-04-30") == ["rebalance 2024-03-01 2024-03-08 2024-04-02"]


@pytest.mark.parametrize(
    ("effective", "to", "cause"),
    [
        ("2024-03-14", "2024-03-22", "no review is effective then"),
        ("2024-03-15", "2024-03-16", "a day on which the index calculates"),
        ("2024-03-15", "2024-02-29", "on or after the reference date 2024-03-01"),
    ],
)
def test_an_impossible_move_is_refused(toy, effective, to, cause):
    move(toy, effective, to)
    ran = toy.run("schedule", "--from", "2024-01-01")
    assert (ran.status, cause in ran.stderr, effective in ran.stderr) == (3, True, True)


def test_an_exchange_counts_only_while_it_lists_a_member(toy):
    toy.add("exchanges", exchange="TOYS", country="QA")  # open on Sundays
    on_exchange(
        toy, "TOYX", "schedule: {months: 1, reference: first friday, effective: third friday}"
    )
    toy.stock("Q", exchange="TOYS")
    toy.leaves("Q", "2024-01-30")
    toy.add("membership", universe="toy", security_id="Q", added="2024-04-22")
    assert toy.run("backtest").status == 0
    sundays = {each for each in toy.stored("levels")["date"] if each.weekday() == 6}
    assert sundays == {day("2024-01-21"), day("2024-01-28"), day("2024-04-28")}

from statistics import stdev

import pytest

from tests.toy import zigzag
from tests.toy_rules import LOW_VOLATILITY, near, run

# Four returns end on the reference date: 10%, then whatever the 27th brings, 0 and -10%.
FOUR_SESSIONS = LOW_VOLATILITY | {"volatility": {"sessions": 4}}


def closes(on_the_27th):
    return {
        "2024-01-01": 7.0,  # outside the window
        "2024-03-25": 100.0,
        "2024-03-26": 110.0,
        "2024-03-27": on_the_27th,
        "2024-03-29": on_the_27th * 0.9,
        "2024-04-01": 500.0,  # after the reference date
    }


@pytest.mark.parametrize(
    ("action", "terms", "close", "expected"),
    [
        ("dividend", {"amount": 11.0}, 99.0, -0.1),  # a price return ignores it
        ("split", {"ratio": 2.0}, 57.2, 0.04),
        ("special_dividend", {"amount": 10.0}, 104.0, 0.04),
        ("rights", {"ratio": 0.5, "amount": 80.0}, 104.0, 0.04),  # (110 + 40) / 1.5 = 100
        ("rights", {"ratio": 0.5, "amount": 120.0}, 114.4, 0.04),  # out of the money
        ("spin_off", {"ratio": 0.5, "other_id": "CHILD"}, 104.4, 0.04),  # (104.4 + 10) / 110
    ],
)
def test_a_return_is_against_the_adjusted_previous_close(toy, action, terms, close, expected):
    toy.stock("A", closes(close))
    toy.stock("CHILD", {"2024-03-27": 20.0}, of=None)
    toy.action("2024-03-27", "A", action, **terms)
    found = run(toy, "select", **FOUR_SESSIONS).column("volatility")["A"]
    assert found == near(stdev([0.1, expected, 0, -0.1]))


def test_a_session_without_a_close_gives_no_return(toy):
    toy.stock("A", closes(60.5) | {"2024-03-27": None, "2024-03-28": 60.5})
    toy.action("2024-03-27", "A", "split", ratio=2.0)
    toy.stock("B")
    found = run(toy, "select", **FOUR_SESSIONS).column("volatility")["A"]
    assert found == near(stdev([0.1, 0.1, -0.1]))


def test_a_window_of_months_starts_after_the_same_day_of_the_month(toy):
    toy.stock("A", {"2024-01-01": 1.0, "2024-01-29": 100.0, "2024-01-30": 110.0})
    found = run(toy, "select", **LOW_VOLATILITY).column("volatility")["A"]
    assert found == near(stdev([0.1] + [0] * 43))


def test_the_returns_are_local(toy):
    toy.rates("EUR", zigzag(toy.days, 0.05, 1.0))
    toy.stock("A", closes(110.0), currency="EUR")
    found = run(toy, "select", **FOUR_SESSIONS).column("volatility")["A"]
    assert found == near(stdev([0.1, 0, 0, -0.1]))


def test_a_stock_with_gaps_does_not_move_the_others(toy):
    toy.stock("A", zigzag(toy.days, 0.01))
    toy.stock("B", zigzag(toy.days, 0.02))
    before = run(toy, "select", **LOW_VOLATILITY).column("volatility")
    toy.stock("GAPS", zigzag(toy.days[::3], 0.03), days=toy.days[::3])
    after = run(toy, "select", **LOW_VOLATILITY).column("volatility")
    assert after.pop("GAPS") > 0 and after == before


def test_a_suspended_stock_is_out_and_the_rest_are_weighted_by_inverse_volatility(toy):
    toy.stock("A", zigzag(toy.days, 0.1))
    toy.stock("B", zigzag(toy.days, 0.2))
    toy.stock("FLAT", {"2024-01-01": 0.3, "2024-03-01": 0.1})  # 0.3 / 3 is not quite 0.1
    toy.action("2024-03-01", "FLAT", "split", ratio=3.0)
    assert run(toy, "weight", **LOW_VOLATILITY).column("weight") == near({"A": 2 / 3, "B": 1 / 3})
    reason = run(toy, "select", **LOW_VOLATILITY).column("reason")["FLAT"]
    assert "no measurable volatility" in reason


def test_the_most_volatile_are_weighted_by_volatility(toy):
    for name, move in {"A": 0.01, "B": 0.02, "C": 0.06}.items():
        toy.stock(name, zigzag(toy.days, move))
    rules = {"select": {"highest": "volatility", "count": 2}, "weight": {"by": "volatility"}}
    ran = run(toy, "weight", **LOW_VOLATILITY | rules)
    assert ran.column("weight") == near({"B": 0.25, "C": 0.75})

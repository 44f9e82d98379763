"""The filters of a minimum variance index."""

import pytest

from tests.toy import day, weekdays, zigzag
from tests.toy_rules import REFERENCE, near, run, sized

WINDOW = weekdays("2024-03-18", REFERENCE)  # ten business days
MOST_LIQUID = {"days": 10, "max_missing": 0.2, "count": 2, "buffer": 1}
GULF_WEEK = (6, 0, 1, 2, 3)


def previous(toy, **marks):
    """An earlier selection: the stocks that had each mark, none of them held."""
    names = sorted({name for marked in marks.values() for name in marked})
    rows = [[name, "false", *(str(name in m) for m in marks.values())] for name in names]
    path = toy.folder / "previous.csv"
    path.write_text("\n".join(map(",".join, [["security_id", "selected", *marks], *rows])))
    return "--current", path


def history(toy, **limits):
    variance = {"returns": 9, "lead_lag_weight": 0, "country_series": "none"}
    return run(
        toy,
        "select",
        screens={"price_history": {"max_missing": 1, "max_zero_returns": 1} | limits},
        weight={"by": "minimum_variance", "minimum_variance": variance},
        calendar={"exchanges": "TOYX"},
    )


def test_capacity_and_its_buffer(toy):
    sized(toy, {"A": 80, "B": 5, "C": 3, "D": 3, "E": 3, "F": 3, "G": 3})
    screens = {"capacity": {"coverage": 0.85, "buffer": 0.03}}
    assert run(toy, "select", screens=screens).selected == ["A", "B"]  # 85% lies above C
    ran = run(toy, "select", *previous(toy, in_top_capacity="CD"), screens=screens)
    assert ran.selected == ["A", "B", "C"]  # and 88% above D
    assert not ran.column("in_top_capacity")["C"]  # so the buffer saves it only once
    assert (
        ran.column("reason")["D"] == "larger stocks hold 88% of the FMC, past the capacity of 88%"
    )


def test_the_buffers_need_a_selection_and_not_a_list_of_constituents(toy):
    sized(toy, {"A": 1})
    ran = run(toy, "select", screens={"capacity": {"coverage": 0.8, "buffer": 0.1}}, current=["A"])
    assert ran.status == 3 and "previous 'spidx select' output" in ran.stderr


@pytest.mark.parametrize("command", ["rebalance", "backtest"])
def test_the_buffers_read_the_stored_observation(toy, command):
    toy.stock("A", {"2024-01-01": 80.0, "2024-03-01": 86.0})
    toy.stock("B", 8.0)
    toy.stock("C", {"2024-01-01": 12.0, "2024-03-01": 6.0})
    toy.stock("D", 0.001)
    rules = {
        "screens": {"capacity": {"coverage": 0.85, "buffer": 0.1}},
        "schedule": {
            "months": [3, 4],
            "reference": "last business day of previous month",
            "effective": "third friday",
        },
    }
    until = "--date" if command == "rebalance" else "--to"
    first = [] if command == "rebalance" else ["--from", "2024-03-01"]
    assert run(toy, command, *first, until, "2024-03-20", **rules).status == 0
    assert run(toy, "select", **rules).selected == ["A", "C"]  # B ranks higher, but is new


def test_the_most_liquid_and_their_buffer(toy):
    for volume, name in enumerate("DCBA", 1):
        toy.stock(name, volume=float(volume))
    screens = {"most_liquid": MOST_LIQUID}
    assert run(toy, "select", screens=screens).selected == ["A", "B"]
    ran = run(toy, "select", *previous(toy, in_top_liquidity="CD"), screens=screens)
    assert ran.selected == ["A", "B", "C"]
    assert ran.column("reason")["D"] == "ADV USD 100 ranks 4, outside the top 3"


def test_adv_skips_days_without_a_trade_and_is_zero_with_too_many(toy):
    toy.rates("EUR", {"2024-01-01": 0.5, "2024-03-25": 0.25})
    toy.stock("EURO", volume=1.0, currency="EUR")
    toy.stock("TWO", volume=[0.0 if each in WINDOW[:2] else 3.0 for each in toy.days])
    toy.stock("THREE", days=[each for each in toy.days if each not in WINDOW[:3]])
    ran = run(toy, "select", screens={"most_liquid": MOST_LIQUID})
    assert ran.column("adv") == near({"EURO": (200 + 400) / 2, "TWO": 300, "THREE": 0})


def test_a_sunday_stands_for_the_friday_before(toy):
    days = weekdays("2024-01-01", "2024-04-30", GULF_WEEK)
    toy.stock("GULF", days=days, volume=[9.0 if each.weekday() == 6 else 1.0 for each in days])
    ran = run(toy, "select", screens={"most_liquid": MOST_LIQUID}, calendar={"exchanges": "TOYX"})
    # Eight weekdays and the 24th. The Sunday after the reference date has not come.
    assert ran.column("adv")["GULF"] == near(100 * (8 + 9) / 9)


def test_a_company_keeps_its_most_liquid_listing_within_the_capacity(toy):
    toy.stock("A", volume=1.0, company_id="X")
    toy.stock("B", volume=2.0, company_id="X")
    toy.stock("C", volume=3.0, company_id="X", shares=1.0)
    screens = {"capacity": {"coverage": 0.9}, "one_listing": "most_liquid"}
    ran = run(toy, "select", screens=screens | {"most_liquid": MOST_LIQUID | {"buffer": 0}})
    assert ran.selected == ["B"]
    assert ran.column("reason")["A"] == "B of the same company is more liquid (200 against 100)"


def test_a_constituent_is_not_replaced_by_a_more_liquid_listing(toy):
    toy.stock("A", volume=1.0, company_id="X")
    toy.stock("B", volume=2.0, company_id="X")
    screens = {
        "liquidity": {"measure": "total", "months": 1, "currency": "USD", "min": 0},
        "one_listing": "current_or_most_liquid",
    }
    assert run(toy, "select", screens=screens).selected == ["B"]
    assert run(toy, "select", screens=screens, current=["A"]).selected == ["A"]


def test_a_price_is_missing_without_a_row_or_a_volume_and_on_the_first_day(toy):
    closes = zigzag(toy.days, 0.01)
    toy.stock("FULL", closes)
    toy.stock("ONE", [None if d == WINDOW[3] else c for d, c in zip(toy.days, closes, strict=True)])
    toy.stock("TWO", closes, volume=[0.0 if each in WINDOW[3:5] else 1.0 for each in toy.days])
    toy.stock("NEW", days=weekdays(WINDOW[1], day("2024-04-30")))
    ran = history(toy, max_missing=0.1)
    assert ran.column("missing_prices") == near({"FULL": 0, "ONE": 0.1, "TWO": 0.2, "NEW": 0.2})
    assert ran.selected == ["FULL", "ONE"]


def test_zero_returns_are_counted_in_local_currency(toy):
    toy.rates("EUR", zigzag(toy.days, 0.01, 1.0))
    steps = {"2024-01-01": 1.0} | {each: 2.0 + i for i, each in enumerate(WINDOW[4:])}
    toy.stock("THREE", steps)
    toy.stock("FOUR", steps | {WINDOW[4]: 1.0}, currency="EUR")
    ran = history(toy, max_zero_returns=0.4)
    assert ran.column("zero_returns") == near({"THREE": 3 / 9, "FOUR": 4 / 9})
    assert ran.selected == ["THREE"]

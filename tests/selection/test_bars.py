import pytest

from tests.toy import day, weekdays, zigzag
from tests.toy_rules import LOW_VOLATILITY, REFERENCE, near, run, sized

MARCH = weekdays("2024-03-01", REFERENCE)  # the 21 sessions of a one-month window


def liquidity(measure, **more):
    return {"liquidity": {"measure": measure, "months": 1, "currency": "USD", "min": 0} | more}


def without(toy, gaps):
    return [each for each in toy.days if each not in gaps]


def test_constituents_have_a_lower_liquidity_bar(toy):
    for name, volume in {"AT": 3e4, "NEW": 2.6e4, "HELD": 2.6e4, "THIN": 2.1e4}.items():
        toy.stock(name, volume=volume)
    screens = liquidity("advt", min=3e6, current_min=2.5e6)
    ran = run(toy, "select", screens=screens, current=["HELD", "THIN"])
    assert ran.selected == ["AT", "HELD"]
    assert ran.column("reason")["NEW"] == "1M ADVT USD 2.6m is below 3.0m"
    assert ran.column("reason")["THIN"] == "1M ADVT USD 2.1m is below 2.5m"


@pytest.mark.parametrize(
    ("measure", "column", "often", "seldom"),
    [
        ("advt", "advt", 1100 / 21, 1000 / 21),
        ("mdvt", "mdvt", 100, 0),
        ("total", "value_traded", 1100, 1000),
    ],
)
def test_a_session_without_a_trade_counts_as_zero(toy, measure, column, often, seldom):
    toy.stock("DAILY")
    toy.stock("OFTEN", volume=1.0, days=without(toy, MARCH[:10]))
    toy.stock("SELDOM", volume=1.0, days=without(toy, MARCH[:11]))
    values = run(toy, "select", screens=liquidity(measure)).column(column)
    assert (values["OFTEN"], values["SELDOM"]) == near((often, seldom))


def test_an_exchanges_holiday_is_no_session(toy):
    toy.stock("A")
    volume = {"2024-01-01": 1.0, "2024-03-18": 3.0}  # ten sessions of each
    toy.stock("B", exchange="TOYY", volume=volume, days=without(toy, MARCH[:1]))
    assert run(toy, "select", screens=liquidity("mdvt")).column("mdvt")["B"] == near(200)


def test_value_traded_is_converted_day_by_day(toy):
    toy.rates("GBP", {"2024-01-01": 0.5, "2024-03-18": 0.8})
    toy.rates("EUR", 2.0)
    toy.stock("A", 400.0, volume=1.0, currency="GBp")
    ran = run(toy, "select", screens=liquidity("total", currency="EUR"))
    assert ran.column("value_traded")["A"] == near((11 * 4 / 0.5 + 10 * 4 / 0.8) * 2)


def test_size_is_close_times_shares_times_iwf_at_the_latest_rate(toy):
    toy.rates("CNY", {"2024-01-01": 5.0, REFERENCE: 7.0})
    toy.stock("SPLIT", {"2024-01-01": 100.0, "2024-02-01": 50.0}, shares=10.0, iwf=0.5)
    toy.action("2024-02-01", "SPLIT", "split", ratio=2.0)
    sized(toy, {"HELD": 450, "NEW": 450})
    rule = {"currency": "CNY", "min": 3500, "current_min": 3000}
    ran = run(toy, "select", screens={"size": rule}, current=["HELD"], weight={"by": "equal"})
    assert ran.selected == ["HELD", "SPLIT"]  # 50 x 20 x 0.5 x 7 = 3500
    assert ran.column("reason")["NEW"] == "FMC CNY 3.1k is below 3.5k"


def test_zero_float_is_out_and_an_unknown_float_is_not(toy):
    toy.stock("A", zigzag(toy.days, 0.01), iwf=0.0)
    toy.stock("B", zigzag(toy.days, 0.01), shares=None)
    ran = run(toy, "select", screens={"positive_float": True}, **LOW_VOLATILITY)
    assert (ran.selected, ran.column("reason")["A"]) == (["B"], "IWF is 0")


def test_foreign_room(toy):
    rooms = {"AT": 0.10, "NEW": 0.09, "HELD": 0.05, "FULL": 0.04, "BLANK": None, "FREE": 0.01}
    for name, room in rooms.items():
        toy.stock(name, country="KE" if name == "FREE" else "VN")
        toy.rows["shares"][-1]["foreign_room"] = room
    rule = {"countries": "VN", "min": 0.10, "current_min": 0.05}
    ran = run(toy, "select", screens={"foreign_room": rule}, current=["HELD", "FULL"])
    assert ran.selected == ["AT", "BLANK", "FREE", "HELD"]
    assert ran.column("reason")["FULL"] == "foreign room 4% is below 5%"


@pytest.mark.parametrize(
    ("window", "start", "next_day"),
    [({"months": 2}, "2024-01-29", "2024-01-30"), ({"sessions": 10}, "2024-03-15", "2024-03-18")],
)
def test_a_stock_needs_a_close_by_the_start_of_the_window(toy, window, start, next_day):
    toy.stock("OLD")
    toy.stock("JUST", days=weekdays(start, "2024-04-30"))
    toy.stock("YOUNG", days=weekdays(next_day, "2024-04-30"))
    ran = run(toy, "select", screens={"listed_for": window})
    assert ran.selected == ["JUST", "OLD"]
    assert f"first close on {next_day}" in ran.column("reason")["YOUNG"]


@pytest.mark.parametrize("bar", [{"min": 16}, {"max_missed": 5}])
def test_days_traded(toy, bar):
    toy.stock("DAILY")
    toy.stock("FIVE", days=without(toy, MARCH[:5]))
    toy.stock("SIX", days=without(toy, MARCH[:6]))
    toy.stock("QUOTED", volume=[0.0 if each in MARCH[:6] else 1.0 for each in toy.days])
    ran = run(toy, "select", screens={"days_traded": {"months": 1} | bar})
    assert ran.selected == ["DAILY", "FIVE"]


def test_days_traded_are_needed_in_each_month(toy):
    toy.stock("TEN", days=without(toy, weekdays("2024-02-15", "2024-02-29")))
    toy.stock("NINE", days=without(toy, weekdays("2024-02-14", "2024-02-29")))
    ran = run(toy, "select", screens={"days_traded": {"months": 2, "min_each_month": 10}})
    assert ran.selected == ["TEN"]
    assert ran.column("reason")["NINE"].startswith("traded on 9 days in the thinnest")


def test_a_missing_sector_or_share_count_matters_only_where_a_rule_needs_it(toy):
    closes = zigzag(toy.days, 0.01)
    toy.stock("A", closes)
    toy.stock("NO-SECTOR", closes, sector=None)
    toy.stock("NO-SHARES", closes, shares=None)

    def select(**limits):
        weight = LOW_VOLATILITY["weight"] | limits
        return run(toy, "select", **LOW_VOLATILITY | {"weight": weight})

    assert select().selected == ["A", "NO-SECTOR", "NO-SHARES"]
    by_sector = select(group_caps={"sector": 0.5})
    assert by_sector.selected == ["A", "NO-SHARES"]
    assert "no sector" in by_sector.column("reason")["NO-SECTOR"]
    by_size = select(market_multiple={"times": 20, "of": "universe"})
    assert by_size.selected == ["A", "NO-SECTOR"]
    assert "share count is missing" in by_size.column("reason")["NO-SHARES"]


def test_a_missing_table_column_or_rate_is_named(toy):
    toy.stock("A", shares=None, volume=None, currency="EUR")
    for rules, named in (({}, "shares"), ({"screens": liquidity("advt")}, "'volume'")):
        ran = run(toy, "select", **rules)
        assert ran.status == 3 and named in ran.stderr
    toy.add("shares", date="2024-01-01", security_id="A", shares=1.0)
    ran = run(toy, "select")
    assert ran.status == 3 and "EUR" in ran.stderr


def test_too_little_history_names_the_day_that_is_needed(toy):
    toy.stock("A", zigzag(toy.days, 0.01))
    ran = run(toy, "rebalance", **LOW_VOLATILITY | {"volatility": {"months": 12}})
    assert ran.status == 3
    assert "Too little history" in ran.stderr and str(day("2023-03-29")) in ran.stderr
    assert not (toy.out / "toy-index").exists()


def test_with_no_eligible_stock_the_error_shows_the_funnel(toy):
    toy.stock("A", volume=1.0)
    ran = run(toy, "weight", screens=liquidity("advt", min=101))
    assert ran.status == 3
    assert "No stock is eligible" in ran.stderr and "universe 1, liquidity 0" in ran.stderr

"""The shipped frontier indices between their rebalances."""

import pytest

from tests.toy import Toy, day, weekdays
from tests.toy_rules import at_home, held, near, reviewed

M = 1e6
BMI = "frontier-bmi"


def stock(toy, name, country="KE", size=200, closes=1.0, listed=None, **more):
    """At a price of 1, `size` millions of shares, and a million traded each day."""
    days = [each for each in toy.days if each >= day(listed or toy.days[0])]
    columns = {"of": "frontier-listings"} | at_home(toy, country) | more
    toy.stock(name, closes, days=days, shares=size * M, **columns)


def recount(toy, name, date, size=200, **more):
    toy.add("shares", date=date, security_id=name, shares=size * M, **more)


def backtest(toy, index, first):
    ran = toy.run("backtest", "--from", first, index=index)
    assert ran.status == 0, ran.stderr
    return ran


def test_a_quarterly_update(tmp_path):
    toy = Toy(tmp_path, "2023-01-23", "2024-06-25")  # observed on 17 May, effective on 21 June
    for name in ("GROWS", "LATE", "SHRINKS", "SPLITS"):
        stock(toy, name, closes={"2023-01-23": 1.0, "2024-06-03": 0.5 if name == "SPLITS" else 1.0})
    recount(toy, "GROWS", "2024-05-17", 300, iwf=0.9)
    recount(toy, "LATE", "2024-05-20", 300)
    recount(toy, "SHRINKS", "2024-04-01", 1)  # far below the bar, which waits for March
    toy.action("2024-06-03", "SPLITS", "split", ratio=2.0)
    stock(toy, "WAITS", size=1)
    recount(toy, "WAITS", "2024-04-01")
    stock(toy, "IPO", listed="2024-02-16")
    stock(toy, "YOUNG", listed="2024-02-19")
    stock(toy, "FULL", "VN")
    recount(toy, "FULL", "2024-05-01", foreign_room=0.04)
    backtest(toy, BMI, "2024-03-01")
    assert list(held(toy, "2024-06-21", BMI)) == ["FULL", "GROWS", "LATE", "SHRINKS", "SPLITS"]
    expected = {"GROWS": 270, "IPO": 200, "LATE": 200, "SHRINKS": 1, "SPLITS": 400}
    assert held(toy, "2024-06-24", BMI) == {name: size * M for name, size in expected.items()}
    changes = reviewed(toy, "2024-06-21", "change", BMI)
    assert (changes["IPO"], changes["FULL"]) == ("add", "drop")
    assert toy.level("2024-06-25", index=BMI) == near(100)


def test_pakistan_joins_and_nigeria_leaves_on_their_dates(tmp_path):
    toy = Toy(tmp_path, "2022-01-24", "2024-03-19")
    for country in ("KE", "NG", "PK"):
        stock(toy, country, country)
    stock(toy, "GLOBAL", "EG", of="global-bmi")
    stock(toy, "OFFSHORE", "GB", of="africa-offshore")
    toy.config("extends: africa-40\nweight: {cap: null, group_caps: null}", "africa-40")
    ran = toy.run("backtest", "--index", "africa-40", "--from", "2023-03-01", index="pan-africa")
    assert ran.status == 0, ran.stderr
    days = ("2023-09-15", "2023-09-18", "2024-03-15", "2024-03-18")
    assert ["+".join(held(toy, each, BMI)) for each in days] == [
        *("KE+NG", "KE+NG+PK", "KE+NG+PK", "KE+PK")
    ]
    assert list(held(toy, "2024-03-15", "pan-africa")) == ["GLOBAL", "KE", "NG"]
    assert list(held(toy, "2024-03-18", "pan-africa")) == ["GLOBAL", "KE"]
    assert "NG" in held(toy, "2024-03-18", "africa-40")  # now through its stand-alone index


def test_argentina_moves_to_its_developed_listings(tmp_path):
    toy = Toy(tmp_path, "2019-01-21", "2020-06-23")
    stock(toy, "LOCAL", "AR", company_id="X")
    stock(toy, "ADR", "AR", company_id="X", exchange="TOYX")
    backtest(toy, "argentina-bmi", "2020-03-01")
    found = [list(held(toy, each, "argentina-bmi")) for each in ("2020-06-19", "2020-06-22")]
    assert found == [["LOCAL"], ["ADR"]]


def test_a_spin_off_meets_the_size_bar_of_a_country_that_has_just_joined(tmp_path):
    toy = Toy(tmp_path, "2022-01-24", "2023-10-10")
    stock(toy, "KE")
    stock(toy, "PK", "PK", 30_000)  # the first tier, whose bar is 100 million
    for name, size in (("BIG", 100), ("SMALL", 99)):
        stock(toy, name, "PK", size, listed="2023-10-02", of=None)
        toy.action("2023-10-02", "PK", "spin_off", other_id=name, ratio=size / 30_000)
    backtest(toy, BMI, "2023-03-01")
    assert list(held(toy, "2023-10-03", BMI)) == ["BIG", "KE", "PK"]


def extended(toy, moves):
    """Two stocks in each of ten countries, all at 5% until the first moves."""
    for country in ("BD", "BG", "EE", "HR", "JO", "KE", "LK", "MA", "NG", "RO"):
        for name in (f"{country}1", f"{country}2"):
            stock(toy, name, country, closes={toy.days[0]: 1.0} | moves.get(name, {}))


@pytest.mark.parametrize("close", [2.0, 3.0])
def test_october_recaps_only_if_a_cap_is_breached(tmp_path, close):
    toy, index = Toy(tmp_path, "2021-09-27", "2022-11-01"), "extended-frontier-150"
    extended(toy, {"BD1": {"2022-08-01": close}})  # 2/21 is within both caps, 3/22 is not
    stock(toy, "CHILD", "KE", listed="2022-09-01", of=None)
    toy.rows["shares"].pop()
    toy.action("2022-09-01", "KE1", "spin_off", other_id="CHILD", ratio=1e-9)
    ran = backtest(toy, index, "2022-04-01")
    assert (toy.out / index / "proforma" / "2022-10-31.csv").exists() == (close == 3)
    if close == 3:
        weights = reviewed(toy, "2022-10-31", index=index)
        assert (weights["BD1"], weights["BD2"], weights["RO1"]) == near((0.1, 0.9 / 19, 0.9 / 19))
        assert "CHILD (no share count)" in ran.stderr
    assert ("CHILD" in held(toy, "2022-11-01", index)) == (close == 2)


def test_a_country_change_makes_october_a_full_review(tmp_path):
    toy, index = Toy(tmp_path, "2022-09-26", "2023-11-01"), "extended-frontier-150"
    extended(toy, {})
    backtest(toy, index, "2023-04-01")
    changes = reviewed(toy, "2023-10-31", "change", index)
    assert [name for name, change in changes.items() if change != "keep"] == ["NG1", "NG2"]


def test_vietnam_core_is_recapped_each_quarter_on_its_own_calendar(tmp_path):
    toy, index = Toy(tmp_path, "2023-08-14", "2024-06-25"), "vietnam-core"
    toy.rates("VND", 25_000.0)
    for i in range(8):
        moves = {"2023-08-14": 1.0, "2024-06-12": 3.0 if i == 0 else 1.0, "2024-06-13": 1.0}
        stock(toy, f"S{i}", "VN", closes=moves, of="vietnam-bmi")
    recount(toy, "S1", "2024-06-12", 100)
    backtest(toy, index, "2024-03-01")
    assert reviewed(toy, "2024-03-15", index=index) == near({f"S{i}": 1 / 8 for i in range(8)})
    weights = reviewed(toy, "2024-06-21", index=index)
    assert (weights["S0"], weights["S1"], weights["S2"]) == near((0.15, 0.85 / 13, 1.7 / 13))
    days = toy.stored("levels", index)["date"].unique().sort().to_list()
    assert days == weekdays("2024-03-15", "2024-06-25")


def test_access_africa_keeps_leavers_and_capping_factors_through_a_share_update(tmp_path):
    toy, index = Toy(tmp_path, "2023-12-18", "2024-06-25"), "access-africa"
    toy.config("extends: access-africa\nweight: {cap: 0.5, group_caps: null}", index)
    stock(toy, "JSE", "ZA", 600, of="south-africa-bmi", exchange="XJSE")
    stock(toy, "LONDON", "GB", of="africa-offshore")
    stock(toy, "CAIRO", "EG", of="africa-offshore")
    stock(toy, "NOT-JSE", "ZA", of="south-africa-bmi", exchange="TOGB")
    toy.leaves("LONDON", "2024-05-06")
    recount(toy, "JSE", "2024-05-10", 900)
    backtest(toy, index, "2024-04-01")
    assert held(toy, "2024-05-02", index) == pytest.approx({"JSE": 400 * M, "LONDON": 400 * M})
    assert held(toy, "2024-06-24", index) == pytest.approx({"JSE": 600 * M, "LONDON": 400 * M})

import json

import polars as pl
import pytest

from tests.levels.pair import EFFECTIVE, EVE, EX, PRICED, START, backtest, configure, near, pair
from tests.toy import day, files_of

LAST = "2024-04-10"


def row(toy, table, **match):
    return next(r for r in toy.rows[table] if all(r.get(k) == v for k, v in match.items()))


def current(folder):
    return {name: data for name, data in files_of(folder).items() if "/superseded/" not in name}


def afresh(toy, *arguments):
    kept, toy.out = toy.out, toy.folder / "afresh"
    backtest(toy, *arguments)
    files, toy.out = files_of(toy.out), kept
    return files


@pytest.fixture
def published(toy):
    pair(toy)
    toy.action(EX, "A", "dividend", amount=1.0)
    toy.stock("OTHER", of=None)
    backtest(toy, "--to", LAST)
    return files_of(toy.out)


def test_a_corrected_dividend_is_noticed_and_changes_nothing_unasked(toy, published):
    row(toy, "actions")["amount"] = 2.0
    for night in (LAST, "2024-04-11", "2024-04-12"):
        ran = toy.run("level", "--date", night)
        assert f"actions: changed since publication, for A on {EX}." in ran.stderr
        assert f"--restate-from {EX}" in ran.stderr
        assert toy.level(night, "TR") == near(1005)  # 10 shares x 1, over a divisor of 2
    assert toy.run("level", "--strict").status == 3


def test_restating_a_corrected_dividend(toy, published):
    row(toy, "actions")["amount"] = 2.0
    ran = toy.run("level", "--restate-from", EX, "--date", LAST)
    moves = ran.table.filter(return_type="TR")
    assert set(ran.table["return_type"]) == {"TR", "NTR"}
    assert moves["date"][0] == day(EX)
    assert moves.select("previous_level", "level", "change").row(0) == near((1005, 1010, 5 / 1005))
    assert f"moved from {EX} on, by at most +0.4975%" in ran.stderr
    old = (toy.out / "toy-index/superseded/1/levels.parquet").read_bytes()
    assert old == published["toy-index/levels.parquet"]
    assert current(toy.out) == afresh(toy, "--to", LAST)

    once = files_of(toy.out)
    again = toy.run("level", "--restate-from", EX, "--date", LAST)
    assert "No published level has moved" in again.stderr
    assert "changed since" not in toy.run("level", "--date", LAST).stderr
    assert files_of(toy.out) == once


@pytest.mark.parametrize("since", ["2023-01-01", START, PRICED])
def test_restating_a_price_redoes_the_rebalance(toy, since):
    pair(toy, by="equal")
    backtest(toy, "--to", LAST)
    row(toy, "prices", security_id="A", date=day(PRICED))["close"] = 80.0
    assert f"prices: changed since publication, for A on {PRICED}" in toy.run("level").stderr
    ran = toy.run("level", "--restate-from", since, "--date", LAST)  # it keeps the later days
    assert f"The pro-forma has changed for {EFFECTIVE}" in ran.stderr
    assert (toy.out / f"toy-index/superseded/1/proforma/{EFFECTIVE}.csv").exists()
    assert current(toy.out) == afresh(toy)


def test_days_before_the_restatement_stay_as_published(toy, published):
    row(toy, "actions")["amount"] = 2.0
    ran = toy.run("level", "--restate-from", "2024-04-01", "--date", LAST)
    assert "The days before 2024-04-01 stay as published" in ran.stderr
    assert toy.level(LAST, "TR") == near(1005)
    assert "changed since" not in toy.run("level").stderr


@pytest.mark.parametrize(
    ("table", "change", "said"),
    [
        ("shares", {"shares": 11.0}, "shares: changed since publication, for A on 2024-01-01"),
        ("securities", {"country": "CA"}, "securities: changed since publication, for A."),
        (
            "membership",
            {"removed": day(EVE)},
            f"membership: changed since publication, for toy on {EVE}",
        ),
        ("actions", {"ex_date": day(EVE)}, f"for A on {EVE}, {EX}"),
    ],
)
def test_each_table_is_watched(toy, published, table, change, said):
    row(toy, table, security_id="A").update(change)
    assert said in toy.run("level").stderr


def test_what_no_published_day_rests_on_is_no_correction(toy, published):
    row(toy, "prices", security_id="OTHER", date=day(EVE))["close"] = 99.0
    row(toy, "prices", security_id="A", date=day(EVE))["volume"] = 5.0
    row(toy, "securities", security_id="A")["name"] = "A new name"
    toy.stock("AA", of=None)
    toy.action("2024-04-22", "A", "dividend", amount=1.0)
    toy.leaves("B", "2024-04-24", announced=day("2024-04-01"))
    configure(toy, by="equal", more="history: [{until: 2024-04-15, weight: {by: fmc}}]")
    for rows in toy.rows.values():
        rows.reverse()
    assert toy.run("level", "--strict").status == 0


def test_a_changed_config_is_noticed(toy, published):
    configure(toy, by="equal")
    ran = toy.run("level")
    assert f"config: changed since publication, for weight on {START}" in ran.stderr
    toy.run("level", "--restate-from", START)
    assert current(toy.out) == afresh(toy)


def test_a_config_cannot_rewrite_published_levels(toy, published):
    path = toy.configs / "toy-index.yaml"
    path.write_text(path.read_text().replace("1000", "500"))
    for command in (["level"], ["backtest", "--from", START], ["level", "--restate-from", EX]):
        ran = toy.run(*command)
        assert ran.status == 2
        assert "--force" in ran.stderr
        assert files_of(toy.out) == published
    assert toy.run("level", "--restate-from", START).table["change"][0] == near(-0.5)


def test_a_child_notices_that_its_parent_was_restated(toy):
    pair(toy)
    toy.config("{name: Part, kind: composite, universe: toy-index}", "part")
    assert toy.run("level", "--date", LAST, index="part").status == 0
    configure(toy, by="equal")
    toy.run("level", "--restate-from", EFFECTIVE, "--date", LAST)
    ran = toy.run("level", index="part")
    assert "the index toy-index: changed since publication, for A, B on 2024-03-18" in ran.stderr


def test_the_manifest_fingerprints_the_inputs(toy, published):
    def fingerprints():
        manifest = json.loads((toy.out / "toy-index/manifest.json").read_text())
        return manifest["input_fingerprints"]

    before = fingerprints()
    row(toy, "actions")["amount"] = 2.0
    toy.run("level", "--restate-from", EX, "--date", LAST)
    assert {"config", "prices", "securities", "membership", "shares"} < set(before)
    assert [name for name, value in fingerprints().items() if value != before[name]] == ["actions"]


def test_restating_needs_a_history_and_all_of_its_days(toy, published):
    toy.rows["prices"] = (
        pl.DataFrame(toy.rows["prices"]).filter(pl.col("date") < day(PRICED)).to_dicts()
    )
    assert toy.run("level", "--restate-from", EX).status == 3
    assert files_of(toy.out) == published
    toy.out = toy.folder / "empty"
    assert "no history to restate" in toy.run("level", "--restate-from", EX).stderr

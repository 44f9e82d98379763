"""`version-1` was written by the first release, from this market. It stays as it is."""

import json
import shutil
from pathlib import Path

import pytest

from tests.levels.pair import EFFECTIVE, EX, NEXT, moves, near, pair, shares
from tests.toy import files_of

STORED_THROUGH = "2024-03-12"
INDICES = ("--index", "part", "--index", "double")


def first_market(toy):
    """Stored with a pro-forma pending, and a spin-off that has not traded yet."""
    derived = "currencies: [USD, EUR]\nderived: {short: {inverse: 1, return_types: PR}}"
    pair(toy, moves(EX, 49, "2024-03-13", 39, NEXT, 78), by="equal", more=derived)
    toy.stock("S", moves("2024-03-13", 10, start=None), of=None)
    toy.action(EX, "A", "split", ratio=2.0)
    toy.action(EX, "A", "dividend", amount=1.0)
    toy.action(STORED_THROUGH, "A", "spin_off", ratio=1.0, other_id="S")
    toy.rates("EUR", 0.5)
    toy.config("{name: Part, kind: composite, universe: toy-index, base: {value: 1000}}", "part")
    toy.config("{name: Double, kind: derived, underlying: toy-index, leverage: 2}", "double")


@pytest.fixture
def stored(toy):
    first_market(toy)
    shutil.copytree(Path(__file__).parent / "version-1", toy.out)
    return toy


def test_version_1_opens(stored):
    assert stored.run("holdings").column("weight") == near({"A": 49 / 99, "B": 50 / 99, "S": 0})
    assert stored.run("explain", "--security", "A").status == 0
    assert stored.run("report").status == 0


def test_version_1_is_extended(stored):
    published = stored.stored("levels")
    ran = stored.run("level", *INDICES)
    assert ran.status == 0
    assert "changed since" not in ran.stderr
    assert stored.stored("levels").head(len(published)).equals(published)
    # The 990 leaves the spin-off's 100 behind by the divisor. The new shares are equal at 49 and
    # 100, and A has since fallen to 39. Then it doubles.
    weight = (39 / 49) / (39 / 49 + 1)
    assert stored.level(EFFECTIVE) == near(990)
    assert stored.level(NEXT, "TR", "EUR") == near(1000 * (1 + weight))
    assert stored.level(NEXT, index="part") == near(990 * (1 + weight))
    assert stored.level(NEXT, "TR", index="double") == near(100 * (1 + 2 * weight))
    assert list(shares(stored, NEXT)) == ["A", "B"]


def test_version_1_is_restated(stored):
    ran = stored.run("level", *INDICES, "--restate-from", EX, "--date", STORED_THROUGH)
    assert ran.table.is_empty()


def test_a_newer_version_is_refused(stored):
    path = stored.out / "toy-index/manifest.json"
    path.write_text(json.dumps(json.loads(path.read_text()) | {"format_version": 2}))
    before = files_of(stored.out)
    for command in (["level"], ["holdings"], ["backtest", "--force"]):
        ran = stored.run(*command)
        assert ran.status == 2
        assert "format version 2" in ran.stderr
    assert files_of(stored.out) == before


@pytest.mark.parametrize("name", ["manifest.json", "positions.parquet", "state.json"])
def test_a_damaged_file_is_named_and_left(stored, name):
    path = stored.out / "toy-index" / name
    path.write_bytes(path.read_bytes()[:50])
    before, ran = files_of(stored.out), stored.run("level")
    assert ran.status == 3
    assert f"{name} cannot be read" in ran.stderr
    assert files_of(stored.out) == before

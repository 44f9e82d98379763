"""Where the sample is written, and what happens when it cannot be."""

import errno
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

import pytest

from spcli import sample
from spcli.errors import SpidxError, UsageError
from spcli.market.folder import SYNTHETIC_MARK

FILES = sorted([SYNTHETIC_MARK, *(f"{name}.parquet" for name in sample.TABLE_NAMES)])


def names(folder):
    return sorted(path.name for path in folder.iterdir())


def write_stand_ins(folder):
    for name in FILES:
        (folder / name).write_text("new")


@pytest.fixture
def builds(monkeypatch, tmp_path):
    """Records each build, and makes it instant."""
    calls = []
    monkeypatch.setenv("SPIDX_CACHE", str(tmp_path / "cache"))
    monkeypatch.setattr(sample, "_write_files", lambda to: calls.append(write_stand_ins(to)))
    return calls


def test_another_process_writes_the_same_bytes(written, tmp_path):
    code = "from spcli.sample import sample_folder; sample_folder()"
    elsewhere = {"SPIDX_CACHE": str(tmp_path), "TZ": "Asia/Tokyo", "POLARS_MAX_THREADS": "1"}
    subprocess.run([sys.executable, "-c", code], env=os.environ | elsewhere, check=True)
    (cached,) = (tmp_path / "sample").iterdir()
    assert names(cached) == names(written) == FILES
    assert [n for n in FILES if (cached / n).read_bytes() != (written / n).read_bytes()] == []


def test_importing_loads_no_heavy_library():
    code = "import sys, spcli.sample; print({'numpy', 'polars', 'yaml'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


def test_the_cache_is_built_once(builds):
    assert sample.sample_folder() == sample.sample_folder()
    assert len(builds) == 1


@pytest.mark.parametrize("name", [SYNTHETIC_MARK, "actions.parquet"])
def test_a_deleted_file_comes_back(builds, name):
    (sample.sample_folder() / name).unlink()
    assert names(sample.sample_folder()) == FILES


def test_a_changed_recipe_gets_a_folder_of_its_own(builds, monkeypatch, tmp_path):
    before, changed = sample.sample_folder(), tmp_path / "recipe.yaml"
    changed.write_bytes(sample.recipe_path().read_bytes().replace(b"seed: ", b"seed: 1"))
    monkeypatch.setattr(sample, "recipe_path", lambda: changed)
    assert sample.sample_folder() != before


def test_first_runs_may_race(builds, monkeypatch):
    together = Barrier(4, timeout=30)
    monkeypatch.setattr(sample, "_write_files", lambda to: (write_stand_ins(to), together.wait()))
    with ThreadPoolExecutor(4) as pool:
        (folder,) = set(pool.map(lambda _: sample.sample_folder(), range(4)))
    assert names(folder) == FILES
    assert names(folder.parent) == [folder.name]


def test_an_unwritable_cache_names_the_way_out(builds, tmp_path):
    (tmp_path / "cache").write_text("a file")
    with pytest.raises(SpidxError, match="SPIDX_CACHE"):
        sample.sample_folder()


@pytest.mark.parametrize("held", [["prices.parquet"], [SYNTHETIC_MARK, "overrides.csv"]])
def test_other_data_is_never_overwritten(builds, tmp_path, held):
    for name in held:
        (tmp_path / name).write_text("mine")
    with pytest.raises(UsageError, match=held[-1]):
        sample.write_sample(tmp_path)
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == dict.fromkeys(
        held, "mine"
    )


def test_a_file_is_no_folder(builds, tmp_path):
    (tmp_path / "taken").write_text("mine")
    with pytest.raises(UsageError, match="taken"):
        sample.write_sample(tmp_path / "taken")


def test_an_empty_folder_is_filled_and_an_earlier_sample_replaced(builds, tmp_path):
    sample.write_sample(tmp_path)
    (tmp_path / "prices.parquet").write_text("old")
    sample.write_sample(tmp_path)
    assert names(tmp_path) == FILES
    assert (tmp_path / "prices.parquet").read_text() == "new"


@pytest.mark.parametrize("target", [".", "new"])
def test_a_full_disk_leaves_nothing_behind(monkeypatch, tmp_path, target):
    def fill_up(folder):
        write_stand_ins(folder)
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(sample, "_write_files", fill_up)
    with pytest.raises(UsageError, match="No space left"):
        sample.write_sample(tmp_path / target)
    assert names(tmp_path) == []

import os
import shutil
import subprocess
import sys
from pathlib import Path

from spcli import __version__
from tests.toy import spidx

ROOT = Path(__file__).parents[1]


def test_the_wheel_works_outside_the_checkout(tmp_path):
    """Unpacked ahead of the checkout on the path, so that no dependency has to be fetched."""
    build = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path]
    subprocess.run(build, cwd=ROOT, check=True, capture_output=True)
    shutil.unpack_archive(next(tmp_path.glob("*.whl")), tmp_path / "site", "zip")
    (tmp_path / "empty").mkdir()

    def python(*arguments):
        environment = os.environ | {"PYTHONPATH": str(tmp_path / "site")}
        return subprocess.check_output(
            [sys.executable, *arguments], cwd=tmp_path / "empty", env=environment, text=True
        )

    found = python("-c", "from spcli.config.shipped import shipped_folder as f; print(f())")
    assert Path(found.strip()).is_relative_to(tmp_path / "site")
    assert python("-m", "spcli", "rebalance", "--index", "ossiam-em-mv").count("\n") > 80
    assert list((tmp_path / "empty/out/ossiam-em-mv/proforma").glob("*.csv"))


def test_version():
    assert spidx("--version").stdout.decode() == f"spidx, version {__version__}\n"


def test_help_imports_nothing_heavy():
    program = "import sys; from spcli.cli import run; run(['--help']); print(*sys.modules)"
    imported = subprocess.check_output([sys.executable, "-c", program], cwd=ROOT, text=True).split()
    assert not {"numpy", "polars", "pydantic", "rich", "yaml"}.intersection(imported)

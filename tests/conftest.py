import os
from pathlib import Path

# As the command does, and before numpy is imported: one thread, so the same bits.
os.environ["OPENBLAS_NUM_THREADS"] = os.environ["OMP_NUM_THREADS"] = "1"
os.environ["SPIDX_CACHE"] = str(Path(__file__).parent.parent / ".pytest_cache" / "spidx")
os.environ["SPIDX_DEBUG"] = "1"
for _name in ("SPIDX_DATA", "SPIDX_OUT"):
    os.environ.pop(_name, None)

import pytest  # noqa: E402
from hypothesis import HealthCheck, settings  # noqa: E402

from tests.toy import Toy  # noqa: E402

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=25,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")


@pytest.fixture
def toy(tmp_path):
    return Toy(tmp_path)


@pytest.fixture(scope="session")
def real_data():
    """Vendors' data and published figures, which cannot be a part of the project."""
    folder = Path(os.environ.get("SPIDX_REAL_DATA", Path(__file__).parents[2] / "shared" / "data"))
    if not folder.is_dir():
        pytest.skip("needs the real markets: set SPIDX_REAL_DATA to their folder")
    return folder

import time
from datetime import datetime
from zoneinfo import ZoneInfo

import polars as pl
import pytest

from spcli.market.folder import DataFolder
from tests.toy import day


@pytest.fixture(params=["America/Los_Angeles", "Pacific/Kiritimati"])
def _elsewhere(request, monkeypatch):
    with monkeypatch.context() as patched:
        patched.setenv("TZ", request.param)
        time.tzset()
        yield
    time.tzset()


@pytest.mark.usefixtures("_elsewhere")
@pytest.mark.parametrize(
    "midnight",
    ["2024-01-15T00:00:00+11:00", datetime(2024, 1, 15, tzinfo=ZoneInfo("Australia/Sydney"))],
)
def test_a_zoned_time_keeps_its_own_day_wherever_it_is_read(tmp_path, midnight):
    pl.DataFrame({"exchange": "XASX", "date": midnight}).write_parquet(
        tmp_path / "holidays.parquet"
    )
    assert DataFolder(tmp_path).read("holidays")["date"].item() == day("2024-01-15")

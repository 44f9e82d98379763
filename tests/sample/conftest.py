import polars as pl
import pytest

from spcli.market.folder import DataFolder
from spcli.market.market import Market
from spcli.sample import TABLE_NAMES, write_sample


@pytest.fixture(scope="session")
def written(tmp_path_factory):
    folder = tmp_path_factory.mktemp("written") / "sample"
    write_sample(folder)
    return folder


@pytest.fixture(scope="session")
def sample_tables(written):
    return {name: pl.read_parquet(written / f"{name}.parquet") for name in TABLE_NAMES}


@pytest.fixture(scope="session")
def sample_market(written):
    return Market(DataFolder(written))

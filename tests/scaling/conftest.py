import signal

import pytest

from tests.delivery.conftest import sealed  # noqa: F401
from tests.delivery.test_s3 import Bucket, port  # noqa: F401
from tests.scaling.family import family
from tests.toy import files_of


@pytest.fixture(autouse=True)
def deadline():
    """These tests wait for other processes, and must fail rather than hang."""
    before = signal.signal(signal.SIGALRM, lambda *_: pytest.fail("still waiting after 150 s"))
    signal.alarm(150)
    yield
    signal.alarm(0)
    signal.signal(signal.SIGALRM, before)


@pytest.fixture
def market(tmp_path):
    return family(tmp_path)


class DataBucket(Bucket):
    def put(self, name, content):
        self.client.put_object(Bucket=self.name, Key=f"in/{name}", Body=content)


@pytest.fixture
def bucket(market, port, monkeypatch):  # noqa: F811
    """The toy market's tables, on moto's S3 server."""
    bucket = DataBucket(port, monkeypatch)
    for name, content in files_of(market.data).items():
        bucket.put(name, content)
    return bucket

import os
import socket

import pytest

from spcli.delivery import courier

CONFIG = """
name: Toy Two
universe: toy
schedule:
  months: [2, 3]
  reference: last business day of previous month
  price: second friday
  effective: third friday
select: {highest: fmc, count: 2}
weight: {by: fmc}
base: {value: 1000}
"""


@pytest.fixture(autouse=True)
def sealed(tmp_path, monkeypatch):
    """None of the user's keys, agent, known hosts, profiles or proxies, and loopback alone."""
    for name in os.environ.copy():
        if name.startswith(("AWS_", "SSH_", "SPIDX_SFTP_")) or name.lower().endswith("_proxy"):
            monkeypatch.delenv(name)
    (home := tmp_path / "home").mkdir()
    for name in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(name, str(home))
    for name in ("AWS_CONFIG_FILE", "AWS_SHARED_CREDENTIALS_FILE", "BOTO_CONFIG"):
        monkeypatch.setenv(name, str(home / "absent"))
    monkeypatch.setenv("AWS_EC2_METADATA_DISABLED", "true")
    look_up = socket.getaddrinfo

    def loopback_only(host, *rest, **more):
        assert host == "127.0.0.1"
        return look_up(host, *rest, **more)

    monkeypatch.setattr(socket, "getaddrinfo", loopback_only)


@pytest.fixture(autouse=True)
def pauses(monkeypatch):
    """The pauses between tries, noted rather than waited for."""
    monkeypatch.setattr(courier, "sleep", (noted := []).append)
    return noted


@pytest.fixture
def market(toy):
    """The index starts on 16 February. Its next review is priced on 8 March, for 15 March."""
    toy.config(CONFIG)
    return toy


@pytest.fixture
def stored(market):
    """A and B at 100 with 10 shares each, until A rises to 110 on the last stored day."""
    market.stock("A", {"2024-01-01": 100.0, "2024-03-12": 110.0})
    market.stock("B")
    assert market.run("backtest", "--from", "2024-02-01", "--to", "2024-03-12").status == 0
    return market


@pytest.fixture
def publish(stored):
    return lambda to, *arguments: stored.run("publish", "--to", to, *arguments, write=False)

"""Delivery to a real SFTP server, which each test starts on loopback."""

from contextlib import closing
from pathlib import Path

import paramiko
import pytest

from tests.delivery.servers import PASSWORD, Listener, SftpServer
from tests.toy import files_of

STEM = "20240312_toy-index"


@pytest.fixture
def server(tmp_path, monkeypatch):
    (root := tmp_path / "server").mkdir()
    with closing(SftpServer(root)) as server:
        (Path.home() / ".ssh").mkdir()
        trust(server.known_hosts())
        monkeypatch.setenv("SPIDX_SFTP_PASSWORD", PASSWORD)
        server.address = f"sftp://fund@127.0.0.1:{server.port}/in/indices"
        server.folder = root / "in" / "indices"
        yield server


@pytest.fixture
def expected(publish, tmp_path):
    assert publish(tmp_path / "local").status == 0
    return files_of(tmp_path / "local")


def trust(text):
    (Path.home() / ".ssh" / "known_hosts").write_text(text)


def test_files_arrive_under_another_name_and_the_checksums_last(server, publish, expected):
    ran = publish(server.address, "--log-format", "json")
    assert (ran.status, files_of(server.folder)) == (0, expected)
    written = [name for step, name in server.steps if step == "write"]
    assert len(written) == len(expected)
    assert all(name.startswith(".") and name.endswith(".part") for name in written)
    assert server.steps[-1] == ("rename", f"{STEM}.sha256")
    assert PASSWORD not in ran.stderr + ran.stdout.decode()
    server.steps.clear()
    assert (set(publish(server.address).table["status"]), server.steps) == ({"present"}, [])


def test_a_dropped_connection_is_made_again(server, publish, expected, pauses):
    server.drops = {"CLS.SDC": 2, "sha256": 1}
    ran = publish(server.address)
    assert (ran.status, files_of(server.folder)) == (0, expected)
    assert (pauses, len(server.connections)) == ([1, 2, 1], 4)
    assert "Trying again" in ran.stderr


def test_tries_are_bounded_and_leave_nothing_half_made(server, publish, expected):
    server.drops = {"CLS.SDC": 3}
    ran = publish(server.address, "--retries", "2")
    assert (ran.status, len(server.connections)) == (2, 3)
    assert "(3 tries)" in ran.stderr
    assert [name for name in files_of(server.folder) if name[0] != "."] == [f"{STEM}_ADJ.SDC"]
    assert publish(server.address).status == 0
    assert files_of(server.folder).items() >= expected.items()


@pytest.mark.parametrize("fault", ["wrong", "unknown", "revoked"])
def test_a_host_key_that_is_not_trusted_gets_no_password(server, publish, pauses, fault):
    own, other = server.known_hosts(), server.known_hosts(paramiko.ECDSAKey.generate())
    trust({"wrong": other, "unknown": "", "revoked": f"{own}@revoked {own}"}[fault])
    ran = publish(server.address)
    assert (ran.status, server.logins, pauses, files_of(server.root)) == (2, 0, [], {})
    assert server.host_key.fingerprint in ran.stderr


def test_known_hosts_as_openssh_writes_them(server, publish, tmp_path, monkeypatch):
    host, key = server.known_hosts().split(" ", 1)
    trust("")
    hashed = paramiko.HostKeys.hash_host(host)
    lines = f"# ours\n@cert-authority *.example {key}cut off x\n{hashed} {key}"
    (tmp_path / "hosts").write_text(lines)
    monkeypatch.setenv("SPIDX_SFTP_KNOWN_HOSTS", str(tmp_path / "hosts"))
    assert publish(server.address).status == 0


def test_a_wrong_password_is_tried_once_and_not_shown(server, publish, monkeypatch):
    monkeypatch.setenv("SPIDX_SFTP_PASSWORD", "hunter2")
    ran = publish(server.address)
    assert (ran.status, server.logins) == (2, 1)
    assert "login is refused" in ran.stderr
    assert "hunter2" not in ran.stderr


def test_keys(server, publish, tmp_path, monkeypatch):
    monkeypatch.delenv("SPIDX_SFTP_PASSWORD")
    assert "login is refused" in publish(server.address).stderr
    server.user_key.write_private_key_file(str(tmp_path / "key"), "dummy phrase")
    for value in (str(tmp_path / "key"), (tmp_path / "key").read_text()):
        monkeypatch.setenv("SPIDX_SFTP_KEY", value)
        ran = publish(server.address)
        assert "SPIDX_SFTP_PASSPHRASE" in ran.stderr
        assert "PRIVATE" not in ran.stderr
    monkeypatch.setenv("SPIDX_SFTP_KEY", str(tmp_path / "key"))
    monkeypatch.setenv("SPIDX_SFTP_PASSPHRASE", "dummy phrase")
    assert publish(server.address).status == 0
    monkeypatch.delenv("SPIDX_SFTP_KEY")
    (tmp_path / "key").rename(Path.home() / ".ssh" / "id_ecdsa")
    assert publish(server.address).status == 0


def test_a_write_only_drop_box_without_extensions(server, publish, expected):
    server.denied, server.has_posix_rename = {"read"}, False
    (server.root / "home").mkdir()
    for _ in range(2):
        ran = publish(f"sftp://fund@127.0.0.1:{server.port}/~/drop%20box")
        assert (ran.status, files_of(server.root / "home" / "drop box")) == (0, expected)
        assert "cannot be read back" in ran.stderr


def test_a_refusal_is_not_tried_again(server, publish, pauses):
    server.denied = {"write"}
    ran = publish(server.address)
    assert (ran.status, pauses) == (2, [])
    assert "denies writing" in ran.stderr


@pytest.mark.parametrize("stage", ["login", "subsystem", "open"])
def test_a_server_that_stalls_is_given_up(server, publish, stage):
    server.stalls_at = stage
    ran = publish(server.address, "--timeout", "0.3", "--retries", "0")
    assert ran.status == 2
    assert "(1 try)" in ran.stderr


def test_the_indices_after_a_failure_do_not_wait_again(stored, publish):
    stored.config("extends: toy-index", "toy-twin")
    stored.run("backtest", "--from", "2024-02-01", index="toy-twin")
    with closing(Listener()) as silent:
        address = f"sftp://fund@127.0.0.1:{silent.port}/"
        ran = publish(address, "--index", "toy-twin", "--timeout", "0.1", "--retries", "1")
        assert (ran.status, len(silent.connections)) == (2, 2)
    assert "2 of 2 indices failed" in ran.stderr

"""Delivery to moto's S3 server, which the tests start on loopback."""

from contextlib import closing
from uuid import uuid4

import boto3
import pytest
from moto.server import ThreadedMotoServer

from tests.delivery.servers import Listener, Relay
from tests.toy import files_of

SECRET = "dummy-secret"


@pytest.fixture(scope="module")
def port():
    server = ThreadedMotoServer("127.0.0.1", 0, verbose=False)
    server.start()
    yield server.get_host_and_port()[1]
    server.stop()


class Bucket:
    def __init__(self, port, monkeypatch):
        self.set, self.name = monkeypatch.setenv, f"b{uuid4().hex}"
        self.set("AWS_ACCESS_KEY_ID", "dummy-id")
        self.set("AWS_SECRET_ACCESS_KEY", SECRET)
        self.set("AWS_DEFAULT_REGION", "us-east-1")
        self.through(port)
        self.client = boto3.Session().client("s3", endpoint_url=f"http://127.0.0.1:{port}")
        self.client.create_bucket(Bucket=self.name)
        self.address = f"s3://{self.name}/in/"

    def through(self, port):
        self.set("AWS_ENDPOINT_URL", f"http://127.0.0.1:{port}")

    def files(self):
        found = self.client.list_objects_v2(Bucket=self.name, Prefix="in/").get("Contents", [])
        return {
            key[3:]: self.client.get_object(Bucket=self.name, Key=key)["Body"].read()
            for key in (each["Key"] for each in found)
        }


@pytest.fixture
def bucket(port, monkeypatch):
    return Bucket(port, monkeypatch)


def test_files_arrive_once(bucket, publish, tmp_path):
    publish(tmp_path / "local")
    ran = publish(bucket.address)
    assert (ran.status, bucket.files()) == (0, files_of(tmp_path / "local"))
    assert set(publish(bucket.address).table["status"]) == {"present"}
    bucket.client.delete_object(Bucket=bucket.name, Key="in/20240312_toy-index_CLS.SDC")
    assert len(publish(bucket.address).table.filter(status="sent")) == 2
    assert bucket.files() == files_of(tmp_path / "local")


def test_dropped_connections(bucket, publish, port, pauses, tmp_path):
    publish(tmp_path / "local")
    with closing(Relay(port, b"_LEVELS.csv HTTP", drops=3)) as relay:
        bucket.through(relay.port)
        failed = publish(bucket.address, "--retries", "1")
        assert (failed.status, relay.drops) == (2, 1)
        assert "(2 tries)" in failed.stderr
        assert {name.rpartition("_")[2] for name in bucket.files()} == {
            *("ADJ.SDC", "CLS.SDC", "EVENTS.csv")
        }
        ran = publish(bucket.address)
    assert (ran.status, pauses, bucket.files()) == (0, [1, 1], files_of(tmp_path / "local"))
    assert SECRET not in failed.stderr + ran.stderr


def test_a_service_that_never_answers(bucket, publish):
    with closing(Listener()) as silent:
        bucket.through(silent.port)
        ran = publish(bucket.address, "--timeout", "0.1", "--retries", "1")
        assert (ran.status, len(silent.connections)) == (2, 2)
    assert "no answer within --timeout" in ran.stderr


def test_refusals_are_named_and_not_tried_again(bucket, publish, pauses, monkeypatch):
    assert "NoSuchBucket" in publish("s3://absent").stderr
    assert "Check the bucket's name" in publish("s3://no good").stderr
    monkeypatch.delenv("AWS_SECRET_ACCESS_KEY")
    ran = publish(bucket.address)
    assert (ran.status, pauses) == (2, [])
    assert "no credentials" in ran.stderr

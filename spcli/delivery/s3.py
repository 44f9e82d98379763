"""A bucket of S3, or of a service like it. An object appears whole, so it needs no other name."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any
from urllib.parse import SplitResult

import boto3
from botocore import exceptions
from botocore.config import Config

from spcli.delivery.targets import DeliveryError, Interruption

_PASSING = ("RequestTimeout", "BadDigest", "IncompleteBody", "OperationAborted")
_BROKEN = (exceptions.ConnectionError, exceptions.HTTPClientError, exceptions.IncompleteReadError)


class Bucket:
    """Credentials, region and endpoint are found as the AWS tools find them."""

    def __init__(self, address: SplitResult, timeout: float) -> None:
        self.place, self._bucket = address.geturl(), address.netloc
        self._prefix = f"{address.path.strip('/')}/".lstrip("/")
        # The courier counts the tries.
        once = {"total_max_attempts": 1}
        self._config = Config(connect_timeout=timeout, read_timeout=timeout, retries=once)
        self._client: Any = None

    def read(self, name: str) -> bytes | None:
        with self._connected() as client:
            try:
                return client.get_object(**self._object(name))["Body"].read()
            except exceptions.ClientError as error:
                if _code(error) == "NoSuchKey":
                    return None
                if _code(error) == "AccessDenied":
                    raise PermissionError from None
                raise

    def write(self, name: str, content: bytes) -> None:
        with self._connected() as client:
            client.put_object(**self._object(name), Body=content)

    def remove(self, name: str) -> None:
        with self._connected() as client:
            client.delete_object(**self._object(name))

    def close(self) -> None:
        if self._client:
            self._client.close()
        self._client = None

    def _object(self, name: str) -> dict[str, str]:
        return {"Bucket": self._bucket, "Key": self._prefix + name}

    @contextmanager
    def _connected(self) -> Iterator[Any]:
        """The library's and the service's messages may quote a key, so only their kind is shown."""
        try:
            self._client = self._client or boto3.Session().client("s3", config=self._config)
            yield self._client
        except exceptions.ClientError as error:
            status = error.response.get("ResponseMetadata", {}).get("HTTPStatusCode", 0)
            if status >= 500 or status == 429 or _code(error) in _PASSING:
                raise Interruption(f"the service answers {_code(error)}") from None
            raise DeliveryError(
                f"{self.place}: the service answers {_code(error)}. Check the bucket's name, "
                "its region, and what the credentials may do."
            ) from None
        except exceptions.SSLError:
            raise Interruption("no secure connection is made; see AWS_CA_BUNDLE") from None
        except (exceptions.ConnectTimeoutError, exceptions.ReadTimeoutError):
            raise Interruption("no answer within --timeout") from None
        except _BROKEN:
            raise Interruption("the connection failed") from None
        except (exceptions.NoCredentialsError, exceptions.PartialCredentialsError):
            raise DeliveryError(
                f"{self.place}: no credentials are found. Set AWS_ACCESS_KEY_ID and "
                "AWS_SECRET_ACCESS_KEY, or AWS_PROFILE."
            ) from None
        except (exceptions.BotoCoreError, ValueError) as error:
            raise DeliveryError(
                f"{self.place} cannot be used ({type(error).__name__}). Check the bucket's name, "
                "AWS_PROFILE and AWS_ENDPOINT_URL."
            ) from None


def _code(error: Any) -> str:
    return error.response.get("Error", {}).get("Code") or "with an error"

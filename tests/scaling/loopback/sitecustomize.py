"""Keeps the tests' Dask processes on loopback. They end before they would use another address."""

import os
import sys


def _watch(event, arguments):
    if event in ("socket.connect", "socket.bind", "socket.sendto"):
        address = arguments[1]
        if isinstance(address, tuple) and address[0] not in ("127.0.0.1", "::1"):
            print(f"{event} {address} is not on loopback", file=sys.stderr, flush=True)
            os._exit(99)


sys.addaudithook(_watch)

"""Settings of the whole process, which only the command may make. Most of them save time."""

import gc
import os
import signal
import sys
from contextlib import suppress
from typing import NoReturn

_TRIM_THRESHOLD, _MMAP_THRESHOLD = -1, -3  # glibc's names for them
_MEBIBYTE = 1 << 20


def prepare() -> None:
    # The last bits of a matrix product depend on the number of threads, and ours are small.
    for library in ("OPENBLAS", "OMP", "MKL"):
        os.environ[f"{library}_NUM_THREADS"] = "1"
    os.environ["VECLIB_MAXIMUM_THREADS"] = "1"
    gc.set_threshold(200_000)  # by default, a tenth of the imports goes on collections
    if sys.platform == "linux":
        _keep_freed_memory()


def stay_interruptible() -> None:
    """Importing polars makes a blocked read or wait resume after Ctrl-C. This undoes that."""
    if sys.platform != "win32":
        signal.siginterrupt(signal.SIGINT, True)


def leave(status: int) -> NoReturn:
    if "multiprocessing.connection" in sys.modules:  # workers are seen off by exit handlers
        sys.exit(status)
    for stream in (sys.stdout, sys.stderr):
        with suppress(OSError, ValueError):
            stream.flush()
    os._exit(status)  # taking the interpreter apart would only cost time


def _keep_freed_memory() -> None:
    """Or each temporary array is fetched from the system again, page by page."""
    with suppress(ImportError, OSError, AttributeError):
        import ctypes

        set_option = ctypes.CDLL(None).mallopt
        set_option(_MMAP_THRESHOLD, 32 * _MEBIBYTE)
        set_option(_TRIM_THRESHOLD, 128 * _MEBIBYTE)

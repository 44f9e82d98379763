"""An exclusive lock on a file, held until it is closed."""

import sys
import time
from pathlib import Path

if sys.platform == "win32":
    from filelock import FileLock, Timeout

    class Lock:
        def __init__(self, path: Path) -> None:
            path.parent.mkdir(parents=True, exist_ok=True)
            self._lock = FileLock(path)

        def acquire(self, wait: bool) -> bool:
            try:
                self._lock.acquire(timeout=-1 if wait else 0)
            except Timeout:
                return False
            return True

        def close(self) -> None:
            self._lock.release()

else:
    import fcntl  # filelock makes the same call, but imports asyncio, which takes 30 ms

    class Lock:
        def __init__(self, path: Path) -> None:
            path.parent.mkdir(parents=True, exist_ok=True)
            self._file = path.open("ab")

        def acquire(self, wait: bool) -> bool:
            while True:
                try:
                    fcntl.flock(self._file, fcntl.LOCK_EX | fcntl.LOCK_NB)
                    return True
                except BlockingIOError:
                    if not wait:
                        return False
                time.sleep(0.1)  # a blocking call could miss a signal that comes just before it

        def close(self) -> None:
            self._file.close()

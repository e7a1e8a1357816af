"""The descendants of this process: their memory, and their end."""

import ctypes
import os
import sys
from contextlib import suppress

import psutil  # type: ignore[import-untyped, unused-ignore]

from roll.bench.task import MEGABYTE

_PR_SET_CHILD_SUBREAPER = 36


def adopt_orphans() -> None:
    """Keep a JVM among the descendants even when the run that started it has crashed."""
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_CHILD_SUBREAPER, *map(ctypes.c_ulong, (1, 0, 0, 0)))


class Descendants:
    """Remembers those it has seen, for the systems on which orphans cannot be adopted."""

    def __init__(self) -> None:
        self._seen: set[psutil.Process] = set()

    def megabytes(self) -> float:
        """Resident memory. Address space says little: a JVM reserves many times what it uses."""
        total = 0
        for process in self._alive():
            with suppress(psutil.Error):
                total += process.memory_info().rss
        return total / MEGABYTE

    def kill(self) -> None:
        killed: set[psutil.Process] = set()
        while fresh := self._alive() - killed:
            for process in fresh:
                with suppress(psutil.Error):
                    process.kill()
            killed |= fresh

    def _alive(self) -> set[psutil.Process]:
        self._seen = {process for process in self._seen if process.is_running()}
        self._seen.update(psutil.Process().children(recursive=True))
        return self._seen


def reap() -> None:
    """Wait for all children, which must have been killed."""
    with suppress(ChildProcessError):
        while True:
            os.wait()

"""Ends a callback that never returns, so that the check can tell how it got there.

Only a signal reaches code that blocks on a lock. So this works in the main thread of a POSIX
process, and elsewhere does nothing.
"""

import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from traceback import walk_stack
from types import FrameType

_INTERVAL = 0.01
"""Seconds between two looks at the loop. Handing over the interpreter takes as long again."""
_FEWEST_LOOKS = 3
"""Each needs the callback to run, so a process that was merely kept from running is not ended."""
_PATIENT = ("importlib._bootstrap", "bdb")
"""Modules under which a callback may take any time: an import, and a debugger."""


class Watchdog:
    """`position` names the callback that runs, if any. `end` must raise.

    The first callback gets `seconds`. Shrinking runs into it again and again, so later ones get
    only twice as long as the slowest that has returned.
    """

    def __init__(
        self, position: Callable[[], object], end: Callable[[FrameType | None], None]
    ) -> None:
        self._position, self._end = position, end
        self.seconds = 5.0
        self._has_ended = False
        self._last: object = None
        self._looks = self._slowest = 0

    @contextmanager
    def watching(self) -> Iterator[None]:
        number = getattr(signal, "SIGURG", None)  # ignored by default, so a late one does no harm
        is_main = threading.current_thread() is threading.main_thread()
        has_threads = sys.platform != "emscripten"
        if (
            number is None
            or not (is_main and has_threads)
            or signal.getsignal(number) != signal.SIG_DFL
        ):
            yield
            return
        running = threading.Lock()
        arguments = number, threading.get_ident(), running
        thread = threading.Thread(None, self._poll, "roll-asyncio", arguments, daemon=True)
        signal.signal(number, self._look)
        try:
            with running:
                thread.start()
                yield
        finally:
            signal.signal(number, signal.SIG_DFL)

    def _poll(self, number: int, main: int, running: "threading.Lock") -> None:
        last = None
        while not running.acquire(timeout=_INTERVAL):
            before, last = last, self._position()
            if last is not None and last == before:
                signal.pthread_kill(main, number)

    def _look(self, number: int, frame: FrameType | None) -> None:
        position = self._position()
        modules = (each.f_globals.get("__name__") for each, _ in walk_stack(frame))
        if position is None or any(module in _PATIENT for module in modules):
            return
        if position != self._last:
            self._last, self._slowest, self._looks = position, max(self._slowest, self._looks), 0
        self._looks += 1
        limit = 2 * self._slowest if self._has_ended else self.seconds / (2 * _INTERVAL)
        if self._looks > max(limit, _FEWEST_LOOKS):
            self._has_ended, self._looks = True, 0
            self._end(frame)

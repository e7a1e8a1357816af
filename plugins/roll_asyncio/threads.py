"""Executors, whose functions run in the loop's own thread, and the real threads that cannot."""

import asyncio
import sys
import threading
import time
from collections.abc import Callable
from typing import Any

from roll_asyncio.holds import Holds
from roll_asyncio.loop import Loop

BLOCKING = "a function that blocks in an executor"
_MOST_WAITS, _WAIT = 100, 0.01
"""How often, and for how many seconds, to wait for the answer of a thread that is at work."""


class Executors:
    """A job is a hold, after which its function runs."""

    def __init__(self, loop: Loop, holds: Holds) -> None:
        self._loop, self._holds = loop, holds
        self._workers: dict[object, asyncio.Semaphore] = {}

    def submit(self, executor: object, function: Any, *args: object) -> asyncio.Future[Any]:
        if executor not in self._workers:  # one with a single worker keeps its jobs in order
            most = getattr(executor, "_max_workers", sys.maxsize)
            self._workers[executor] = asyncio.Semaphore(most)
        result = self._loop.create_future()
        self._loop.create_task(self._work(self._workers[executor], result, lambda: function(*args)))
        return result

    async def _work(
        self, workers: asyncio.Semaphore, result: asyncio.Future[Any], job: Callable[[], object]
    ) -> None:
        """Once it has a worker, a job runs even if its `result` is cancelled."""
        loop, value, error = self._loop, None, None
        async with workers:
            if result.cancelled():
                return
            await self._holds.begin()
            loop.slept = 0
            try:
                value = job()
            except KeyboardInterrupt:
                raise
            except BaseException as raised:
                error = raised
            finally:
                slept, loop.slept = loop.slept, None
            if isinstance(error, RuntimeError) and "running event loop" in str(error):
                loop.refuse("another event loop in an executor")
            if slept:
                await asyncio.sleep(slept)
        if not result.done():
            result.set_exception(error) if error else result.set_result(value)


class OtherThreads:
    """A thread from before the check, such as that of a fixture, may have been handed a job."""

    def __init__(self) -> None:
        self._at_rest = _places()

    def wait(self, has_answered: Callable[[], object]) -> bool:
        """Give those that are at work the time to answer a loop. False if one is still at it."""
        for _ in range(_MOST_WAITS * bool(self._at_rest)):
            time.sleep(_WAIT)
            now = _places()
            if has_answered() or all(now.get(k, old) == old for k, old in self._at_rest.items()):
                return True
        return not self._at_rest


def _places() -> dict[int, object]:
    """Where each thread stands, other than this one and those of roll."""
    frames, own = sys._current_frames(), threading.current_thread()  # noqa: SLF001
    return {
        thread.ident: (frames[thread.ident].f_code, frames[thread.ident].f_lineno)
        for thread in threading.enumerate()
        if thread is not own and thread.ident in frames and not thread.name.startswith("roll")
    }

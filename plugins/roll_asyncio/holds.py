"""The holds of a run: work of any length, which roll ends in any order."""

import asyncio
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from roll_asyncio.loop import Loop

BACKGROUND = "background"
"""Owns the tasks that no client has spawned."""
owner: ContextVar[str] = ContextVar("owner", default=BACKGROUND)


class Holds:
    """One fair input ends the oldest hold of an owner, so that each ends at last.

    Another ends the newest instead, or the one before it for each `skip`. So a fixed set of inputs
    gives every order of any number of holds.
    """

    def __init__(self, loop: Loop) -> None:
        self._loop = loop
        self._futures: dict[str, list[asyncio.Future[None]]] = {}
        self._are_prompt = False
        self.skipped = 0
        self.last_ended: asyncio.Future[None] | None = None

    def begin(self) -> asyncio.Future[None]:
        future = self._loop.create_future()
        if self._are_prompt:
            self._loop.call_soon(lambda: None if future.done() else future.set_result(None))
        else:
            self._futures.setdefault(owner.get(), []).append(future)
        return future

    def open(self) -> dict[str, int]:
        """How many each owner has, if any."""
        counts = {}
        for name, futures in self._futures.items():
            if futures and any(map(asyncio.Future.done, futures)):  # they were cancelled
                futures[:] = [future for future in futures if not future.done()]
            if futures:
                counts[name] = len(futures)
        return counts

    def end_oldest(self, name: str) -> None:
        self._end(name, 0)

    def overtake(self, name: str) -> None:
        place, self.skipped = max(len(self._futures[name]) - 1 - self.skipped, 1), 0
        self._end(name, place)

    def skip(self) -> None:
        self.skipped += 1

    @contextmanager
    def prompt(self) -> Iterator[None]:
        """A hold that begins within it ends in the next iteration."""
        before, self._are_prompt = self._are_prompt, True
        try:
            yield
        finally:
            self._are_prompt = before

    def _end(self, name: str, place: int) -> None:
        self.last_ended = self._futures[name].pop(place)
        self.last_ended.set_result(None)

"""Decides when the exception of a spawned task is one that nobody retrieves."""

import asyncio
import sys
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from roll_asyncio.loop import RUNNERS, Loop, unretrieved


class Ended(NamedTuple):
    """A task that has raised, with the `callbacks` and `jumps` of the loop by then."""

    task: Any
    callbacks: int
    jumps: int


class Spawned:
    def __init__(self, loop: Loop) -> None:
        self._loop = loop
        self.ended: list[Ended] = []

    def update(self) -> bool:
        """True if an exception has not been retrieved so far."""
        loop = self._loop
        for task in loop.ended_in_error():
            self.ended.append(Ended(task, loop.callbacks, loop.jumps))
            _clear_callers(unretrieved(task))
        if self.ended:
            self.ended = [each for each in self.ended if unretrieved(each.task)]
        return bool(self.ended)

    def lost(self, had_chance: Callable[[int], bool]) -> Iterator[tuple[asyncio.Task[Any], bool]]:
        """Each task whose exception is lost, and whether that is certain.

        It is once the program has no reference to the task. It is likely once each timer has fired,
        and all else `had_chance` after so many callbacks. Counting references, unlike waiting for
        the garbage collector, gives the same answer in every run.
        """
        for each in self.ended:
            if _references(each) == _references(Ended(object(), 0, 0)):
                yield each.task, True
            elif had_chance(each.callbacks) and all(
                timer.jumps > each.jumps for timer in self._loop.timers()
            ):
                yield each.task, False


def _clear_callers(error: BaseException | None) -> None:
    """From Python 3.12 on, a traceback leads back to the loop's frames, and these to the task."""
    frame = error.__traceback__.tb_frame if error and error.__traceback__ else None
    while frame and (frame := frame.f_back) and frame.f_code in RUNNERS:
        frame.clear()


def _references(ended: Ended) -> int:
    return sys.getrefcount(ended.task)

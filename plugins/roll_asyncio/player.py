"""Runs inputs on a scenario, one run after another, and leaves nothing behind."""

import random
from collections.abc import Callable
from contextlib import ExitStack
from contextvars import copy_context
from traceback import FrameSummary
from types import FrameType
from typing import Any

from roll import PluginError
from roll_asyncio import clocks, leftovers, places
from roll_asyncio.answers import Answer, Output
from roll_asyncio.isolation import Isolation
from roll_asyncio.run import IDLE, Run
from roll_asyncio.tasks import Function
from roll_asyncio.watchdog import Watchdog

RESET = ""
"""The input of the answer to a reset."""


class Player:
    """Nobody has to start a client or call an action, so a run may fall idle for ever.

    That is the input `idle`, which is enabled when no fair input is. Without it, the next client
    to come would be forced, and could make up for a lost wake-up. By default it is enabled only
    while a client waits, and ends the run, which proves the violation. The user's own formulas
    and assumptions may ask for more inputs, so with those it changes nothing and may be repeated.
    """

    run: Run
    last: Answer

    def __init__(self, scenario: Function, stack: ExitStack) -> None:
        self._scenario, self._stack, self._context = scenario, stack, copy_context()
        self._isolation, self.watchdog = Isolation(stack), Watchdog(self._position, self._end)
        stack.callback(random.setstate, random.getstate())
        stack.enter_context(self.watchdog.watching())
        self.idle_is_final = True
        self.inputs: list[str] = []
        self.fair: set[str] = set()
        self.refusals: list[tuple[str, Any]] = []
        """Of all runs, since a thread may answer after its run is over."""
        self.is_profiled = True
        """Whether to look for `real_clock`."""
        self.real_clock = ""
        """Names one that was read, and where."""
        self._has_stepped = self._is_silent = False

    def reset(self) -> Answer:
        self.end_run()
        random.seed(0)  # for the jitter of retries
        self._isolation.find_clocks()
        self.run = run = Run(self._context)
        run.loop.refusals = self.refusals
        self._inside(run.set_up, self._scenario)
        if not self.inputs:
            self.inputs = list(run.inputs)
            self.fair = {name for name, input in run.inputs.items() if input.is_fair}
        elif self.inputs != list(run.inputs):
            raise PluginError("the scenario must declare the same clients and actions each time")
        return self._answer(RESET, (), is_over=False)

    def step(self, name: str) -> Answer:
        """An input that is not enabled does nothing."""
        if name not in self.last.enabled:
            return self.last._replace(input=name)
        self._has_stepped = True
        waiting = self._inside(self.run.step, name)
        is_over = self.run.failure is not None or (name == IDLE and self.idle_is_final)
        return self._answer(name, waiting, is_over=is_over)

    def end_run(self) -> None:
        if self._has_stepped and not self._is_silent:  # the first run shows a forgotten `await`
            self._is_silent = True
            self._stack.enter_context(leftovers.silenced())
        if hasattr(self, "run"):
            try:
                self._isolation.call(self.run.loop, self.run.shut_down)
            finally:
                del self.run  # or what it has left would be collected after the silence

    def check_refusals(self) -> None:
        for what, frames in self.refusals[:1]:
            raise PluginError(
                f"the scenario uses {what}{self._where(frames)}, which "
                "roll cannot schedule; put a fake in its place that awaits tasks.hold()"
            )

    def _answer(self, name: str, waiting: tuple[str, ...], *, is_over: bool) -> Answer:
        run = self.run
        enabled = [] if is_over else run.enabled()
        may_idle = not self.idle_is_final or not enabled or run.owing
        if may_idle and not is_over and self.fair.isdisjoint(enabled):
            enabled.append(IDLE)
        output = Output(waiting, tuple(run.holding), run.failure is not None)
        self.last = Answer(name, output, tuple(enabled))
        return self.last

    def _inside(self, function: Callable[[Any], Any], argument: object) -> Any:
        try:
            if not self.is_profiled:
                return self._isolation.call(self.run.loop, function, argument)
            with clocks.real_readings(self._note_clock):
                return self._isolation.call(self.run.loop, function, argument)
        finally:
            if self.refusals:
                self.check_refusals()

    def _note_clock(self, name: str, frames: list[FrameSummary]) -> None:
        self.real_clock = self.real_clock or name + self._where(frames)

    def _where(self, stack: list[FrameSummary]) -> str:
        frames = places.of_callback(stack)
        return places.innermost(frames, self._scenario) or places.of_frames(frames)

    def _position(self) -> object:
        loop = self._isolation.loop
        return loop and (id(loop), loop.callbacks)

    def _end(self, frame: FrameType | None) -> None:
        self.run.end_callback(frame)

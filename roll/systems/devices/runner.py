"""Runs inputs on the system, within the budget, and says what led to a fault."""

import math
from collections.abc import Callable, Hashable, Iterator
from contextlib import AbstractContextManager, contextmanager
from itertools import count
from time import monotonic
from typing import Any, NamedTuple

from roll.automata.machine import Outputs
from roll.base.alarm import watched
from roll.base.bitset import members
from roll.base.budget import Stopped, checkpoint
from roll.base.disturbance import latest, undisturbed
from roll.queries.user_code import failure, last_line
from roll.systems.devices.device import Crash, Device, Pool, SystemFault
from roll.systems.devices.snapshots import Disturbing, NoSnapshot
from roll.systems.properties.abstraction import Abstraction
from roll.systems.properties.guard import Context, Guard
from roll.systems.properties.inputs import Inputs
from roll.systems.reports.spelling import listed, spelled
from roll.words import Word

_NOTICEABLE = 0.1
"""Seconds of one call from which a stopped check says that it was waiting for the system."""


class OutOfSteps(Stopped):
    """The budget of steps has run out."""


class _Hung(BaseException):
    """Raised inside the user's code, which `except Exception` must not swallow."""


class Job(NamedTuple):
    """A run ends early at an output that is not the `expected` one, or that the guard refuses."""

    word: Word
    expected: Outputs = ()
    watch: bool = False
    """Whether to take snapshots."""
    context: Context | None = None
    """Given to go on from the last run; None to reset first."""


class Run(NamedTuple):
    """`snapshots` has one for each step, and before them one for the reset, if any."""

    job: Job
    outputs: list[str]
    snapshots: list[Hashable]
    context: Context | None


class Runner:
    def __init__(
        self,
        system: Any,
        inputs: Inputs,
        guard: Guard | None = None,
        budget: int | None = None,
        warn: Callable[[str], None] = lambda message: None,
    ) -> None:
        self.guard = guard or Guard(Abstraction(enabling=inputs.standstill is not None))
        self.alphabet, self.abstraction = inputs.alphabet, self.guard.abstraction
        self.budget, self._warn, self.standstill = budget, warn, inputs.standstill
        copies, self._restarts = [system], 0
        if isinstance(system, Pool):
            copies, self._restarts = list(system.copies), system.restarts
        self.devices = [Device(copy, inputs, self.abstraction) for copy in copies]
        self._warned = False
        self._tickets = count()  # safe among threads, unlike a sum
        self.no_snapshots: str | None = None
        """Why there are no snapshots, once that is known."""
        self.can_continue = not self.devices[0].has_query
        """Whether a run can go on where the last one ended."""
        if not self.can_continue:
            self.no_snapshots = ""
        self._enabled_at_start: int | None = None
        self._stepping = 0.0
        self.unanswered = ""
        """What the system was doing when the time ran out, or Ctrl-C came."""

    @property
    def steps(self) -> int:
        return sum(device.steps for device in self.devices)

    @property
    def resets(self) -> int:
        return sum(device.resets for device in self.devices)

    @property
    def has_label(self) -> bool:
        """Whether the snapshots are an attribute, whose author has not asked for their search."""
        return self.devices[0].snapshots.is_label

    @property
    def steps_left(self) -> float:
        return math.inf if self.budget is None else self.budget - self.steps

    @property
    def seconds_per_step(self) -> float:
        return self._stepping / max(self.steps, 1)

    def begin(self) -> None:
        """Find out which inputs the system enables after a reset."""
        if self.abstraction.enabling:
            Runner.run(self, self.devices[0], Job(()))
            self._enabled_at_start = self.devices[0].enabled_at_start
            self.guard.begin(self._enabled_at_start)

    @contextmanager
    def uncounted(self) -> Iterator[None]:
        """The runs of the first device within it count neither in the statistics nor the budget."""
        device = self.devices[0]
        before = self.budget, self._stepping, device.steps, device.resets
        self.budget = None
        try:
            yield
        finally:
            self.budget, self._stepping, device.steps, device.resets = before

    def out_of_steps(self) -> OutOfSteps:
        return OutOfSteps(f"the budget of {self.budget:,} steps ran out")

    def halt(self) -> None:
        """From now on, a query that needs a step raises `OutOfSteps`."""
        self.budget = 0 if self.steps_left else self.budget

    def run(self, device: Device, job: Job) -> Run:
        """As much of `job` as the budget allows. After a crash it starts again at the reset."""
        before = 0 if job.context is None else len(device.history)
        tries = 0
        while True:
            tries += 1
            try:
                with undisturbed():
                    return (self._query if device.has_query else self._attempt)(device, job)
            except Crash as crash:
                what = f"{crash.what} {self._place(device)}"
                if tries > self._restarts:
                    tried = f", in {tries} tries" * (tries > 1)
                    raise SystemFault(what + tried + crash.details) from None
                if not self._warned:
                    self._warned = True
                    self._warn(f"{what}; restarting it, silently from now on{crash.details}")
                if job.context is not None:
                    job = Job((*device.history[:before], *job.word), watch=job.watch)
            except Disturbing:
                job = Job((*device.history[:before], *job.word))
            except _Hung as hung:
                what = f"the system hangs {self._place(device)}: {hung}{last_line(hung)}"
                raise SystemFault(what) from None
            except SystemFault as fault:
                raise type(fault)(f"{self._place(device)}, {fault}") from None
            except (Exception, SystemExit) as error:
                cause = failure(f"the system failed {self._place(device)}", error)
                raise SystemFault(str(cause)) from error

    def shown(self, output: str) -> str:
        """`output` in a message about two that differ, where the enabled inputs may be why."""
        label = spelled(self.abstraction.label(output))
        if not self.abstraction.enabling:
            return label
        enabled = self.alphabet.names(tuple(members(self.abstraction.enabled(output))))
        return f"{label} (enabling {', '.join(map(spelled, enabled))})"

    def finish(self) -> None:
        for device in self.devices:
            try:
                device.finish()
            except Exception as error:
                self._warn(str(failure("the system failed after the last run", error)))

    def watchdog(self, seconds: float) -> AbstractContextManager[None]:
        """Within it, a call of the system that lasts for `seconds` is ended as a hang."""
        device = self.devices[0]  # only programs have several, and they keep their own time

        def end_call() -> None:
            if device.busy_since is not None:
                raise _Hung(
                    f"no answer in {seconds:g} s; if it is merely slow, raise system.timeout"
                )

        return watched(end_call, after=seconds, since=lambda: device.busy_since)

    def _attempt(self, device: Device, job: Job) -> Run:
        outputs: list[str] = []
        snapshots: list[Hashable] = []
        context, guard, budget, expected = job.context, self.guard, self.budget, job.expected
        calm, standstill = latest.raise_again, self.standstill
        try:
            if context is None:
                if budget is not None and self.steps >= budget:
                    raise self.out_of_steps()
                checkpoint()
                device.busy_since, context = monotonic(), guard.start
                device.reset(watch=job.watch and self.no_snapshots is None)
                if self._enabled_at_start not in (None, device.enabled_at_start):
                    raise SystemFault("it enables other inputs than after the first reset")
                if job.watch:
                    self._look(device, snapshots)
            start = monotonic()
            for at, letter in enumerate(job.word):
                if context is None or (context and not guard.allows(context, letter)):
                    break
                device.busy_since = None
                checkpoint()
                if budget is not None and letter != standstill and next(self._tickets) >= budget:
                    break
                device.busy_since = monotonic()
                watch = job.watch and self.no_snapshots is None
                outputs.append(output := device.step(letter, watch=watch))
                if latest.raise_again is not calm:
                    latest.raise_again()
                context = context and guard.after(context, letter, output)
                if watch:
                    self._look(device, snapshots)
                if at < len(expected) and output != expected[at]:
                    break
            self._stepping += monotonic() - start
        except (Stopped, KeyboardInterrupt):
            if _waited(device) > _NOTICEABLE:
                self.unanswered = f"the system had not answered yet {self._place(device)}"
            raise
        finally:
            device.busy_since = None
        return Run(job, outputs, snapshots, context)

    def _query(self, device: Device, job: Job) -> Run:
        """The run of a SUL that takes whole words. It cannot be continued afterwards.

        Whether an input is allowed may depend on the outputs before it. So a word grows from query
        to query, each time by the inputs that are allowed whatever the outputs are.
        """
        outputs: list[str] = []
        context = self.guard.start
        while safe := self.guard.safe_length(context, job.word[len(outputs) :]):
            word = job.word[: len(outputs) + safe]
            word = word if self.budget is None else word[: self.budget - self.steps]
            if len(word) <= len(outputs):
                break
            checkpoint()
            device.busy_since = monotonic()
            try:
                with undisturbed():
                    answer = device.query(word)
                self._stepping += _waited(device)
            finally:
                device.busy_since = None
            outputs, context = [], self.guard.start
            for letter, output in zip(word, answer, strict=True):
                outputs.append(output)
                if (following := self.guard.after(context, letter, output)) is None:
                    return Run(job, outputs, [], None)
                context = following
        return Run(job, outputs, [], None)

    def _look(self, device: Device, snapshots: list[Hashable]) -> None:
        if self.no_snapshots is None:
            try:
                snapshots.append(device.snapshot())
            except NoSnapshot as cause:
                self.no_snapshots = str(cause)
                if isinstance(cause, Disturbing):
                    raise

    def _place(self, device: Device) -> str:
        if not device.history:
            return "at a reset"
        return f"on the inputs {listed(self.alphabet.names(tuple(device.history)))}"


def _waited(device: Device) -> float:
    return 0 if (since := device.busy_since) is None else monotonic() - since

"""One run of a scenario, from a reset on: its inputs, which are enabled, and what they do."""

import asyncio
from collections.abc import Callable, Sequence
from contextvars import Context, copy_context
from functools import partial
from inspect import isawaitable
from traceback import FrameSummary, extract_stack
from types import FrameType
from typing import NamedTuple, NoReturn

from roll import PluginError
from roll_asyncio import places
from roll_asyncio.holds import BACKGROUND, Holds, owner
from roll_asyncio.loop import Loop, unretrieved
from roll_asyncio.spawned import Spawned
from roll_asyncio.tasks import Client, Function, Predicate, Tasks
from roll_asyncio.threads import BLOCKING, Executors
from roll_asyncio.timeouts import is_timeout
from roll_asyncio.timing import Timing

TURN, CLOCK, IDLE = "turn", "clock", "idle"
SHORT, LEAP, SKIP = "clock-short", "clock-leap", "skip-hold"
"""A hyphen keeps a name apart from that of any action."""
_UNPROMPTED = {TURN, CLOCK, SHORT, LEAP, SKIP, f"resume_{BACKGROUND}", f"overtake-{BACKGROUND}"}
"""The inputs that do nothing to a client."""
_SETUP_ROUNDS = 5000
"""Timers and holds. A scenario that has not returned after so many is taken to wait for ever."""
_SETUP_HOLDS = 64
"""After so many in a row, a sleep may end too, since a task may hold again and again."""


class Input(NamedTuple):
    """A `sentence` has `{}` in the place of the hold that it ends."""

    perform: Callable[[], None]
    sentence: str
    is_fair: bool = False


class Failure(NamedTuple):
    """`doubt` says why it is no proof."""

    sentence: str
    error: BaseException | None = None
    frames: Sequence[FrameSummary] = ()
    doubt: str = ""


class Stuck(BaseException):
    """Ends a callback that never returns, past its `except Exception`."""


class Slot:
    """A client, and its latest task."""

    def __init__(self, client: Client) -> None:
        self.client, self.name = client, client.name
        self.start, self.cancel = f"start_{self.name}", f"cancel_{self.name}"
        self.task: asyncio.Task[None] | None = None
        self.is_running = self.has_begun = False
        self.ending = "ends"
        self.cancels = self.jumps = 0
        """How often its task was cancelled, and the jumps of the clock before that began."""


class Run:
    """Its methods need `loop` to be the running one. Tasks begin with a copy of `context`."""

    def __init__(self, context: Context) -> None:
        self.loop = loop = Loop(self._watch, partial(self._raised, "a callback"))
        self.holds, self.spawned = Holds(loop), Spawned(loop)
        self._timing = Timing(loop, self.holds, self._running)
        loop.run_in_executor = Executors(loop, self.holds).submit  # type: ignore[method-assign, assignment]
        self.slots: list[Slot] = []
        self.inputs: dict[str, Input] = {}
        self.failure: Failure | None = None
        self.owing: list[str] = []
        """The clients that are running and due."""
        self.holding: dict[str, int] = {}
        self._actions: list[str] = []
        self._invariants: list[Predicate] = []
        self._conditional: list[Slot] = []
        self._excused: set[str] = set()
        """The clients that were not due at some moment of this step."""
        self._completed: dict[str, int] = {}
        """The callbacks before the last undisturbed call of each client and action."""
        self._context = context

    def set_up(self, scenario: Function) -> None:
        tasks, loop = Tasks(self.holds.begin), self.loop

        async def main() -> None:
            if isawaitable(result := scenario(tasks)):
                await result
            self._context = copy_context()

        task = loop.create_task(main(), context=self._context.copy())
        for round in range(1, _SETUP_ROUNDS):
            loop.turn()
            if task.done() or not (loop.awaits_time() or loop.is_busy() or self.holds.open()):
                break
            if loop.settle() and not task.done() and self.holds.open():
                timers = loop.timers()
                if round % _SETUP_HOLDS or not (timers and min(timers).is_sleep()):
                    self.holds.end_oldest(BACKGROUND)
                    continue
            self._timing.pass_time()
        if not task.done():
            where = places.innermost(places.of_task(task), scenario)
            raise PluginError(f"the scenario must return, but it waits{where}")
        try:
            task.result()
        except Stuck as error:
            where = places.innermost(places.of_error(error), scenario)
            raise PluginError(f"the scenario must return, but it is stuck{where}") from None
        except (Exception, asyncio.CancelledError) as error:
            where = places.innermost(places.of_error(error), scenario)
            raise PluginError(f"the scenario raises {places.summary(error)}{where}") from error
        if not tasks.clients:
            raise PluginError("the scenario has no client; declare one with @tasks.client")
        self._declare(tasks)
        self.step(IDLE)

    def step(self, name: str) -> tuple[str, ...]:
        """The clients that owe their end, and were due all through the step."""
        self._excused.clear()
        if name != IDLE:
            self.inputs[name].perform()
        if name not in _UNPROMPTED:
            self._timing.quiet = 0
        during, self._excused = self._excused, set()
        self._watch()
        self.owing = [s.name for s in self.slots if s.is_running and s.name not in self._excused]
        self.holding = self.holds.open()
        if self.spawned.update() and not self.loop.is_busy():
            self._look_for_lost_errors()
        return tuple([name for name in self.owing if name not in during] if during else self.owing)

    def enabled(self) -> list[str]:
        """All but `IDLE`."""
        loop, names = self.loop, self._actions.copy()
        if loop.is_busy():
            names.append(TURN)
        if (awaits_time := loop.awaits_time()) or loop.readings:
            names += [CLOCK] * awaits_time + [SHORT] * self._timing.may_stop_short()
            names += [LEAP] * (awaits_time and self._timing.may_leap())
        for slot in self.slots:
            if not slot.is_running:
                names.append(slot.start)
            # A task that is cancelled before it has begun runs none of the client's code.
            elif slot.has_begun and slot.cancels < slot.client.cancels:
                names.append(slot.cancel)
        for name, count in self.holding.items():
            names.append(f"resume_{name}")
            if count > 1:
                names.append(f"overtake-{name}")
                if count > 2 + self.holds.skipped and SKIP not in names:
                    names.append(SKIP)
        return names

    def end_callback(self, frame: FrameType | None) -> NoReturn:
        if self.loop.slept is not None:
            self.loop.refuse(BLOCKING)
        task = asyncio.current_task()
        who = next((slot.name for slot in self.slots if slot.task is task), "A callback")
        doubt = "a callback was ended that might have returned later; see system.timeout"
        frames = places.of_callback(extract_stack(frame))
        sentence = f"{who} never returns to the loop:"
        self.failure = self.failure or Failure(sentence, frames=frames, doubt=doubt)
        raise Stuck

    def shut_down(self) -> None:
        self._invariants, self._conditional = [], []
        self.loop.shut_down()

    def _declare(self, tasks: Tasks) -> None:
        holds, self.slots = self.holds, [Slot(client) for client in tasks.clients]
        self._conditional = [slot for slot in self.slots if slot.client.due]
        self._invariants = tasks.invariants
        self._add(TURN, self.loop.turn, "the loop turns", True)
        self._add(CLOCK, self._timing.pass_time, "time passes", True)
        self._add(SHORT, self._timing.stop_short, "time passes")
        self._add(LEAP, self._timing.leap, "time passes")
        self._add(SKIP, holds.skip, "")
        for slot in self.slots:
            self._add(slot.start, partial(self._start, slot), f"{slot.name} is started")
            if slot.client.cancels:
                self._add(slot.cancel, partial(self._cancel, slot), f"{slot.name} is cancelled")
        for name in [*(slot.name for slot in self.slots), BACKGROUND]:
            self._add(f"resume_{name}", partial(holds.end_oldest, name), "{} is over", True)
            self._add(f"overtake-{name}", partial(holds.overtake, name), "{} is over")
        for name, action in tasks.actions:
            self._add(name, partial(self._act, name, action), f"{name}() runs")
            self._actions.append(name)

    def _add(self, name: str, perform: Callable[[], None], text: str, fair: bool = False) -> None:
        if name in self.inputs or name == IDLE:
            raise PluginError(f'two inputs would be named "{name}"; rename a client or an action')
        self.inputs[name] = Input(perform, text, fair)

    def _running(self) -> dict[str, int]:
        return {slot.name: slot.jumps for slot in self.slots if slot.is_running}

    def _start(self, slot: Slot) -> None:
        slot.is_running, slot.cancels, slot.jumps = True, 0, self.loop.jumps
        context = self._context.copy()
        slot.task = self.loop.create_task(self._serve(slot), name=slot.name, context=context)

    def _cancel(self, slot: Slot) -> None:
        assert slot.task is not None
        slot.cancels += 1
        slot.task.cancel()

    async def _serve(self, slot: Slot) -> None:
        slot.has_begun, slot.ending, callbacks = True, "ends", self.loop.callbacks
        owner.set(slot.name)
        try:
            await slot.client.function()
            self._completed[slot.name] = callbacks
        except asyncio.CancelledError as error:
            if not slot.cancels:
                self._raised(f"{slot.name}, which roll has not cancelled,", error, slot)
        except (GeneratorExit, KeyboardInterrupt):
            raise
        except BaseException as error:  # that of `pytest.fail` is no Exception
            self._raised(slot.name, error, slot)
        finally:
            slot.is_running = slot.has_begun = False

    def _act(self, name: str, action: Callable[[], object]) -> None:
        async def call() -> None:
            try:
                self._completed[name] = self.loop.callbacks
                action()
            except KeyboardInterrupt:
                raise
            except BaseException as error:
                self._raised(f"{name}()", error)

        self._context.copy().run(self.loop.run_now, call())

    def _watch(self) -> None:
        try:
            for slot in self._conditional:
                if slot.is_running and slot.client.due and not slot.client.due():
                    self._excused.add(slot.name)
            for invariant in self._invariants:
                if self.failure is None and not invariant():
                    sentence = f"The invariant{places.of_function(invariant)} is false."
                    self.failure = Failure(sentence)
        except (Exception, Stuck) as error:
            self.failure = self.failure or Failure("a predicate raises:", error)

    def _look_for_lost_errors(self) -> None:
        def had_chance(since: int) -> bool:
            callers = [*self._actions, *(slot.name for slot in self.slots if not slot.is_running)]
            have_run = all(self._completed.get(name, 0) > since for name in callers)
            return have_run and not self.owing and not self.holding

        for task, is_certain in self.spawned.lost(had_chance):
            if (error := unretrieved(task)) and not self._is_our_timeout(error, None):
                doubt = "the task is still referred to, so its exception may yet be retrieved"
                sentence = "A spawned task raises, and nobody retrieves that:"
                self.failure = self.failure or Failure(
                    sentence, error, (), doubt * (not is_certain)
                )

    def _raised(self, who: str, error: BaseException, slot: Slot | None = None) -> None:
        if not (is_ours := self._is_our_timeout(error, slot)):
            self.failure = self.failure or Failure(f"{who} raises:", error)
        if slot:
            slot.ending = "times out" if is_ours else "fails"

    def _is_our_timeout(self, error: BaseException, slot: Slot | None) -> bool:
        """Whether it is a timeout that may have expired only because roll kept a hold open."""
        has_just_expired = slot is not None and self._timing.has_just_expired(slot.name)
        is_to_blame = self._timing.is_to_blame(slot.jumps if slot else 0)
        return is_to_blame and is_timeout(error, has_just_expired=has_just_expired)

"""An event loop that is turned from outside, one iteration at a time, on a virtual clock.

asyncio has no public way to run one callback or to see whether one is ready. So this module uses
the two queues of `BaseEventLoop`, and the functions that asyncio exports for other loops.
"""

import asyncio
import heapq
import math
import threading
from collections.abc import Callable, Iterable
from contextlib import suppress
from contextvars import ContextVar
from traceback import extract_stack
from typing import Any, NoReturn

SETTLING_TURNS = 64
"""The turns in which a loop usually comes to rest. One that does not may be polling."""
_START = 1024.0
"""Not 0, which libraries take for "never" or for "long ago"."""
_TICK = 2.0**-29
"""Seconds that a reading of the clock takes: enough to show in `time.monotonic_ns`."""
_OVERSHOOT = 2.0**-15
"""A real timer fires a little late, and code that compares times relies on that."""
_CANCELLATIONS = 8
"""A task that outlives so many at the end of a run has its coroutine closed."""
_MOST_TIMERS = 100
"""With more, the cancelled ones are dropped, as in asyncio."""
_OUTSIDE = {
    "a real socket": "getaddrinfo getnameinfo create_connection create_server sock_accept "
    "create_unix_connection create_unix_server create_datagram_endpoint connect_accepted_socket "
    "sock_connect sock_recv sock_recv_into sock_recvfrom sock_sendall sock_sendto",
    "a real file or socket": "add_reader add_writer connect_read_pipe connect_write_pipe",
    "a process": "subprocess_exec subprocess_shell",
    "a signal": "add_signal_handler",
}


class _Future(asyncio.Future[Any]):
    """Hashed by its number, not its address, so that a set has the same order in every run."""

    def __init__(self, loop: "Loop") -> None:
        self._number = loop.created = loop.created + 1
        super().__init__(loop=loop)

    def __hash__(self) -> int:
        return self._number


class _Task(asyncio.Task[Any]):
    """Hashed like `_Future`."""

    def __init__(self, coroutine: Any, loop: "Loop", **options: Any) -> None:
        self._number = loop.created = loop.created + 1
        super().__init__(coroutine, loop=loop, **options)

    def __hash__(self) -> int:
        return self._number


class Timer(asyncio.TimerHandle):
    """`jumps` is how often the clock had jumped when the timer was set."""

    __slots__ = ("jumps",)
    jumps: int
    _callback: Any
    _context: Any

    def is_sleep(self) -> bool:
        return bool(self._callback is asyncio.futures._set_result_unless_cancelled)  # type: ignore[attr-defined]

    def value_of(self, variable: ContextVar[str]) -> str | None:
        return self._context.get(variable)  # type: ignore[no-any-return]


class Loop(asyncio.BaseEventLoop):
    """`watch` is called after each callback, and `failed` with what one has raised."""

    _ready: Any
    _scheduled: list[Timer]

    def __init__(self, watch: Callable[[], None], failed: Callable[[BaseException], None]) -> None:
        super().__init__()
        self.set_debug(False)
        self._watch, self._failed = watch, failed
        self._thread_id: int | None = threading.get_ident()
        self._own_thread, self.now = self._thread_id, _START
        self.created = self.callbacks = self.jumps = self.readings = self.cancelled_timers = 0
        self.slept: float | None = None
        """While the function of an executor runs, the seconds that it is ahead of the loop."""
        self._was_read = False
        """Whether the clock was read since the loop was last idle."""
        self.tasks: list[asyncio.Task[Any]] = []
        """Kept, or the garbage collector would end a forgotten task at a time of its own."""
        self.refusals: list[tuple[str, Any]] = []
        """Each use of the outside world, and its frames. The caller may swallow the error."""

    def time(self, tick: float = _TICK) -> float:
        self.readings += 1
        return self._tick(tick) + (self.slept or 0)

    def sleep(self, seconds: float) -> None:
        """Stands for `time.sleep`."""
        if seconds < 0:
            raise ValueError("sleep length must be non-negative")
        if self.slept is None:
            self.now += seconds + _OVERSHOOT
        else:
            self.slept += seconds + _OVERSHOOT

    def is_busy(self) -> bool:
        return bool(self._ready) or self.next_timer() <= self.now

    def awaits_time(self) -> bool:
        """Whether a timer is pending, or a task may be polling the clock."""
        return self.next_timer() < math.inf or (self._was_read and bool(self._ready))

    def next_timer(self) -> float:
        timers = self._scheduled
        while timers and timers[0].cancelled():
            heapq.heappop(timers)
        return timers[0].when() if timers else math.inf

    def timers(self) -> list[Timer]:
        """Those that will fire."""
        pending = [timer for timer in self._scheduled if not timer.cancelled()]
        if len(self._scheduled) > _MOST_TIMERS + 2 * len(pending):
            heapq.heapify(pending)
            self._scheduled = pending
        return [timer for timer in pending if timer.when() < math.inf]

    def turn(self) -> None:
        """One iteration, as in asyncio: what was ready before it, and then the due timers."""
        self._ready.extend(self._due() if self._scheduled else ())
        for _ in range(len(self._ready)):
            self._run(self._ready.popleft())
        if self._was_read and not self.is_busy():
            self._was_read = False

    def fire_timers(self) -> None:
        """Run the due timers alone, as the end of an iteration that has had only I/O so far."""
        for timer in self._due():
            self._run(timer)

    def settle(self, turns: int = SETTLING_TURNS) -> bool:
        """Turn until nothing is ready; False if so many turns were too few."""
        for _ in range(turns):
            if not self.is_busy():
                return True
            self.turn()
        return not self.is_busy()

    def firing_time(self, timers: Iterable[Timer]) -> float:
        """When the next timer fires, with those that are later only by readings of the clock."""
        time = max(self.next_timer(), self.now) + _OVERSHOOT
        along = (timer.when() for timer in timers if timer.when() < time + _OVERSHOOT / 2)
        return math.nextafter(max(time, max(along, default=time)), math.inf)

    def run_now(self, coroutine: Any) -> None:
        """Run a coroutine that never waits. It gets a task, by which sniffio knows asyncio."""
        _Task(coroutine, self)
        self._run(self._ready.pop())

    def pending_work(self) -> list[object]:
        """The coroutines and callbacks that hold what the program will do next."""
        handles = [*self._ready, *(timer for timer in self.timers() if not timer.is_sleep())]
        coroutines = [task.get_coro() for task in self.tasks if not task.done()]
        return [*coroutines, *((handle._callback, handle._args) for handle in handles)]

    def ended_in_error(self) -> list[asyncio.Task[Any]]:
        """Forget the tasks that are done, and give those whose exception is not yet retrieved."""
        done = [task for task in self.tasks if task.done()]
        if done:
            self.tasks = [task for task in self.tasks if not task.done()]
        return done and [task for task in done if unretrieved(task)]

    def shut_down(self) -> None:
        """End every task and async generator, however it resists, and close the loop."""
        self._end_tasks()
        if getattr(self, "_asyncgens", None):
            self.create_task(self.shutdown_asyncgens())
            self.settle()
            self._end_tasks()
        self._thread_id = None
        self.tasks.clear()
        self.close()

    def refuse(self, what: str) -> NoReturn:
        self.refusals.append((what, extract_stack()))
        raise RuntimeError(f"a scenario cannot use {what}")

    def create_future(self) -> asyncio.Future[Any]:
        return _Future(self)

    def create_task(self, coro: Any, **options: Any) -> asyncio.Task[Any]:
        is_plain = self.get_task_factory() is None
        task = _Task(coro, self, **options) if is_plain else super().create_task(coro, **options)
        self.tasks.append(task)
        return task

    def call_later(self, delay: float, callback: Any, *args: Any, context: Any = None) -> Any:  # type: ignore[override]
        """It is not among the `readings`, since its caller never sees the time."""
        return self.call_at(self._tick(_TICK) + delay, callback, *args, context=context)

    def call_at(self, when: float, callback: Any, *args: Any, context: Any = None) -> Any:  # type: ignore[override]
        self._check_closed()  # type: ignore[attr-defined]
        timer = Timer(when + 0, callback, args, self, context)  # None is a TypeError
        timer.jumps, timer._scheduled = self.jumps, True  # type: ignore[attr-defined]
        heapq.heappush(self._scheduled, timer)
        return timer

    def call_soon_threadsafe(self, callback: Any, *args: Any, context: Any = None) -> Any:  # type: ignore[override]
        if self._is_foreign_thread():
            return asyncio.Handle(callback, args, self)
        return self.call_soon(callback, *args, context=context)

    def is_closed(self) -> bool:
        """A thread may ask this before it answers, and keep its answer if the run is over."""
        self._is_foreign_thread()
        return super().is_closed()

    def __del__(self) -> None:
        """That of asyncio calls `is_closed`, in whichever thread collects the garbage."""

    def default_exception_handler(self, context: dict[str, Any]) -> None:
        # The other reports come from the garbage collector, at no time that a run determines.
        if "handle" in context and "exception" in context:
            self._failed(context["exception"])

    def _is_foreign_thread(self) -> bool:
        # One of roll's own threads gets here only when it collects garbage.
        is_foreign = self._own_thread != threading.get_ident()
        if is_foreign and not threading.current_thread().name.startswith("roll"):
            self.refusals.append(("a thread", []))
        return is_foreign

    def _timer_handle_cancelled(self, handle: Any) -> None:
        self.cancelled_timers += handle._scheduled

    def _tick(self, seconds: float) -> float:
        self._was_read, then = True, self.now
        self.now += seconds
        if self.now == then:
            self.now = math.nextafter(then, math.inf)
        return self.now

    def _due(self) -> list[Any]:
        due: list[Any] = []
        while self.next_timer() <= self.now:
            due.append(heapq.heappop(self._scheduled))
            due[-1]._scheduled = False
        return due

    def _run(self, handle: asyncio.Handle) -> None:
        if not handle._cancelled:
            self.callbacks += 1
            handle._run()
            self._watch()

    def _end_tasks(self) -> None:
        for attempt in range(2 * _CANCELLATIONS):
            pending = [task for task in self.tasks if not task.done()]
            if not pending and not self._ready:
                break
            for task in pending:
                if attempt >= _CANCELLATIONS and (coroutine := task.get_coro()) is not None:
                    with suppress(Exception, asyncio.CancelledError):
                        coroutine.close()
                task.cancel()
            self.settle()
            if self.next_timer() < math.inf:
                self.now = self.firing_time(())


RUNNERS = asyncio.Handle._run.__code__, Loop._run.__code__
"""The code between a turn and a callback."""


def unretrieved(task: Any) -> BaseException | None:
    """The exception of `task` if nobody has asked for it. `Task.exception` would count as that."""
    return task._exception if task._log_traceback else None


def _refusal(what: str, method: str) -> Callable[..., NoReturn]:
    return lambda loop, *args, **options: Loop.refuse(loop, f"{what} (loop.{method})")


for _what, _methods in _OUTSIDE.items():
    for _method in _methods.split():
        setattr(Loop, _method, _refusal(_what, _method))

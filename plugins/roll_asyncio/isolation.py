"""Makes a `Loop` the running one for the length of a step, with its clock as that of `time`.

The names of modules are put back after each step, so roll, the test runner and a loop that was
already running, as in Jupyter, never see the change.
"""

import asyncio
import sys
import threading
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from inspect import iscoroutine
from typing import Any, TypeVar

from roll_asyncio import clocks
from roll_asyncio.loop import Loop
from roll_asyncio.threads import BLOCKING

_Result = TypeVar("_Result")
_lock = threading.RLock()
"""The replaced names are shared by all threads."""
_real_wait = threading.Condition.wait


def _wait(loop: Loop, *args: Any, **options: Any) -> bool:
    """Events, queues and futures of threads all wait here, and no other thread will come."""
    return _real_wait(*args, **options) if loop.slept is None else loop.refuse(BLOCKING)


def _set(items: Iterable[object] = ()) -> object:
    """`as_completed` starts its coroutines in the order of a set, which is that of addresses."""
    items = dict.fromkeys(items)
    return items if any(map(iscoroutine, items)) else set(items)


_METHODS: list[tuple[type, str, Callable[..., Any]]] = [
    (threading.Thread, "start", lambda loop, *_: loop.refuse("a thread")),
    (ThreadPoolExecutor, "submit", lambda loop, *_, **__: loop.refuse("a thread")),
    (threading.Condition, "wait", _wait),
]


class Isolation:
    """What is dear to swap in each step stays replaced until `stack` is closed.

    Outside a step, those stand-ins do what the real things do.
    """

    def __init__(self, stack: ExitStack) -> None:
        self._stack, self._modules = stack, 0
        self._clocks: list[clocks.Swap] = []
        self.loop: Loop | None = None
        """The one that is running."""
        for kind, name, method in _METHODS:
            stack.callback(setattr, kind, name, getattr(kind, name))
            setattr(kind, name, clocks.stand_in(getattr(kind, name), method))
        names = vars(asyncio.tasks)
        names["set"] = clocks.stand_in(set, lambda loop, *items: _set(*items))
        stack.callback(names.pop, "set", None)

    def find_clocks(self) -> None:
        if self._modules != len(sys.modules):
            with _lock:
                self._modules, self._clocks = len(sys.modules), clocks.in_modules()
                clocks.replace_stored(self._stack)

    def call(self, loop: Any, function: Callable[..., _Result], *args: Any) -> _Result:
        outer: Any = asyncio._get_running_loop()
        task = outer and asyncio.current_task(outer)
        hooks = sys.get_asyncgen_hooks()
        with _lock:
            try:
                if task:  # from Python 3.14 on, a thread has one current task for all its loops
                    asyncio._leave_task(outer, task)
                asyncio._set_running_loop(loop)
                sys.set_asyncgen_hooks(loop._asyncgen_firstiter_hook, loop._asyncgen_finalizer_hook)
                for names, _, virtual in self._clocks:
                    names.update(virtual)
                self.loop = loop
                return function(*args)
            finally:
                self.loop = None
                asyncio._set_running_loop(outer)
                for names, real, _ in self._clocks:
                    names.update(real)
                sys.set_asyncgen_hooks(*hooks)
                if task:
                    asyncio._enter_task(outer, task)

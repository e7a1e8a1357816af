"""Puts the clock of a `Loop` in the place of the real ones, and notices those that remain."""

import asyncio
import gc
import math
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from datetime import datetime
from traceback import FrameSummary, extract_stack
from types import CellType, FrameType, FunctionType
from typing import Any

from roll_asyncio.loop import Loop

_EPOCH = 1_700_000_000
"""Added for `time.time`, so that it gives a plausible date."""
_MICROSECOND = 2.0**-19
"""A reading of `time.time` takes a little more, so that it shows in a `datetime`."""
_REAL_TIME = sys.stdlib_module_names - {"time"} | {"roll", "roll_asyncio", "_pytest"}
"""Packages whose own names for the clocks stay real, since they time the check itself."""


def stand_in(real: Callable[..., Any], virtual: Callable[..., Any]) -> Callable[..., Any]:
    """Other threads, and whoever keeps it beyond a step, still get the `real` function."""
    both = real, virtual  # a cell with the real clock in it would be replaced like any other

    def function(*args: Any, **options: Any) -> Any:
        loop = asyncio._get_running_loop()  # noqa: SLF001
        return both[1](loop, *args, **options) if type(loop) is Loop else both[0](*args, **options)

    return function


def _date(loop: Loop) -> float:
    return loop.time(max(_MICROSECOND, 2 * math.ulp(loop.now + _EPOCH))) + _EPOCH


_CLOCKS: dict[Any, Callable[..., Any]] = {
    time.monotonic: Loop.time,
    time.perf_counter: Loop.time,
    time.time: _date,
    time.monotonic_ns: lambda loop: int(loop.time() * 1e9),
    time.perf_counter_ns: lambda loop: int(loop.time() * 1e9),
    time.time_ns: lambda loop: int(loop.time() * 1e9) + _EPOCH * 10**9,
    time.sleep: Loop.sleep,
}
# Like the real ones, and unlike a function, a static method takes no `self` in a class.
_STAND_INS = {id(real): staticmethod(stand_in(real, own)) for real, own in _CLOCKS.items()}

Swap = tuple[dict[str, Any], dict[str, Any], dict[str, Any]]
"""The names of a module, with its real clocks and their stand-ins."""


def in_modules() -> list[Swap]:
    """Those of `time`, and those that modules have taken from it by `from time import`."""
    swaps = []
    for name, module in list(sys.modules.items()):
        if not _keeps_real_time(name) and type(module) is type(sys):
            names = vars(module)
            if real := {k: v for k, v in list(names.items()) if id(v) in _STAND_INS}:
                swaps.append((names, real, {k: _STAND_INS[id(v)] for k, v in real.items()}))
    return swaps


def replace_stored(stack: ExitStack) -> None:
    """Those in closures, default arguments and classes, until `stack` is closed."""

    def replace(owner: object, name: str, value: object) -> None:
        stack.callback(setattr, owner, name, getattr(owner, name))
        setattr(owner, name, value)

    holders = gc.get_referrers(*_CLOCKS)
    for cell in (each for each in holders if type(each) is CellType):
        replace(cell, "cell_contents", _virtual(cell.cell_contents))
    for each in gc.get_referrers(*holders):
        if type(each) is FunctionType and not _keeps_real_time(each.__module__):
            if any(map(_is_replaced, defaults := each.__defaults__ or ())):
                replace(each, "__defaults__", tuple(map(_virtual, defaults)))
            if any(map(_is_replaced, (named := each.__kwdefaults__ or {}).values())):
                replace(each, "__kwdefaults__", {k: _virtual(v) for k, v in named.items()})
        elif issubclass(type(each), type) and not _keeps_real_time(each.__module__):
            for name in [k for k, v in vars(each).items() if _is_replaced(v)]:
                replace(each, name, _virtual(vars(each)[name]))


@contextmanager
def real_readings(note: Callable[[str, list[FrameSummary]], None]) -> Iterator[None]:
    """Tell `note` the name and the frames of each. This slows the code down several times."""

    def profile(frame: FrameType, event: str, function: Any) -> None:
        is_clock = event == "c_call" and _is_real_clock(function)
        if is_clock and not _keeps_real_time(frame.f_globals.get("__name__")):
            name = function.__qualname__
            note(name if "." in name else f"time.{name}", extract_stack(frame))

    if sys.getprofile() is not None:  # that of a profiler could not be put back
        yield
        return
    sys.setprofile(profile)
    try:
        yield
    finally:
        sys.setprofile(None)


def _is_real_clock(function: Any) -> bool:
    name, owner = function.__name__, getattr(function, "__self__", None)
    if name in ("now", "utcnow"):
        return isinstance(owner, type) and issubclass(owner, datetime)
    return owner is time and (_is_replaced(function) or name.startswith("clock_gettime"))


def _is_replaced(value: object) -> bool:
    return id(value) in _STAND_INS


def _virtual(value: object) -> object:
    return _STAND_INS.get(id(value), value)


def _keeps_real_time(module: object) -> bool:
    return str(module).partition(".")[0] in _REAL_TIME

"""Where in the user's code a task waits, or an error arose."""

import asyncio
import os
import sys
from collections.abc import Iterable, Sequence
from contextvars import Context
from gc import get_referents
from inspect import isasyncgen, iscoroutine
from pathlib import Path
from traceback import FrameSummary, extract_tb
from types import CoroutineType, FrameType, FunctionType, ModuleType
from typing import Any

from roll_asyncio.tasks import Tasks

_OWN, _HANDLES = str(Path(__file__).parent) + os.sep, asyncio.events.__file__
_MOST_LINKS = 8
"""From a task to the future of whoever waits for it. `as_completed` takes the most."""
_NO_LINKS = type, ModuleType, CoroutineType, FrameType, Context, asyncio.AbstractEventLoop, Tasks


def of_task(task: Any) -> list[FrameSummary]:
    return _foreign(_awaits(task))


def is_holding(task: Any) -> bool:
    return any(f.name == "hold" and f.filename.startswith(_OWN) for f in _awaits(task)[-1:])


def has_begun(task: Any) -> bool:
    return not task.done() and bool(getattr(task.get_coro(), "cr_suspended", True))


def awaited_by(task: Any) -> object:
    return task._fut_waiter  # noqa: SLF001


def waits_for(task: Any, child: Any) -> bool:
    """Whether the callbacks of `child` lead to the future that `task` awaits.

    So they do in `gather`, `shield`, `wait` and task groups, each in a way of its own.
    """
    goal, layer = awaited_by(task), [child]
    for _ in range(_MOST_LINKS):
        if any(each is goal for each in layer):
            return goal is not None
        linked = {id(other): other for each in layer for other in _links(each)}
        layer = [each for each in linked.values() if not isinstance(each, _NO_LINKS)]
        layer = [each for each in layer if each is goal or not isinstance(each, asyncio.Task)]
    return False


def _links(value: Any) -> Iterable[object]:
    if isinstance(value, asyncio.Future):
        return [callback for callback, _ in value._callbacks or ()]  # noqa: SLF001
    if isinstance(value, FunctionType):
        return value.__closure__ or ()
    return get_referents(value)


def _awaits(task: Any) -> list[FrameSummary]:
    """The chain of its awaits, outermost first. `Task.get_stack` has only the first of them."""
    frames, awaited = [], task.get_coro()
    while awaited is not None:
        for kind, inner in ("cr", "cr_await"), ("gi", "gi_yieldfrom"), ("ag", "ag_await"):
            if frame := getattr(awaited, f"{kind}_frame", None):
                code, awaited = frame.f_code, getattr(awaited, inner)
                frames.append(FrameSummary(code.co_filename, frame.f_lineno, code.co_name))
                break
        else:  # the wrappers that `anext` and `__await__` return have no attribute for it
            inside = (
                each for each in get_referents(awaited) if isasyncgen(each) or iscoroutine(each)
            )
            awaited = next(inside, None)
    return frames


def of_callback(stack: Sequence[FrameSummary]) -> list[FrameSummary]:
    """The part of `stack` that the loop has called."""
    calls = [at for at, f in enumerate(stack) if f.name == "_run" and f.filename.startswith(_OWN)]
    return [f for f in _foreign(stack[max(calls, default=0) :]) if f.filename != _HANDLES]


def of_error(error: BaseException) -> list[FrameSummary]:
    return _foreign(extract_tb(error.__traceback__))


def of_function(function: object) -> str:
    code = _code(function)
    return f" at {_short(code.co_filename)}:{code.co_firstlineno}" if code else ""


def files_of(functions: Iterable[object]) -> set[str]:
    return {code.co_filename for code in map(_code, functions) if code}


def of_frames(frames: Sequence[FrameSummary]) -> str:
    """The last of them, as " at FILE:LINE"."""
    return f" at {_short(frames[-1].filename)}:{frames[-1].lineno}" if frames else ""


def innermost(frames: Iterable[FrameSummary], function: object) -> str:
    """The last of `frames` in the file of `function`, as " at FILE:LINE"."""
    files = files_of([function])
    return of_frames([frame for frame in frames if frame.filename in files])


def listing(frames: Iterable[FrameSummary]) -> list[str]:
    return [
        f"  {_short(frame.filename)}:{frame.lineno} in {frame.name}: {frame.line}".rstrip(": ")
        for frame in frames
    ]


def summary(error: BaseException) -> str:
    return f"{type(error).__name__}: {error}".removesuffix(": ")


def _code(function: Any) -> Any:
    return getattr(getattr(function, "func", function), "__code__", None)


def _foreign(frames: Iterable[FrameSummary]) -> list[FrameSummary]:
    return [frame for frame in frames if not frame.filename.startswith(_OWN)]


def _short(file: str) -> str:
    """From the current folder or from that of its package, whichever is shorter."""
    path = Path(file)
    roots = (Path(root).absolute() for root in ["", *sys.path])
    inside = (str(path.relative_to(root)) for root in roots if path.is_relative_to(root))
    return min(inside, key=len, default=file)

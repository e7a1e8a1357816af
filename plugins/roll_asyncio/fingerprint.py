"""Tells a program that merely polls from one that gets on with its work.

Time may run on past the first kind. Where data is out of sight, a program counts as the second.
"""

import asyncio
import logging
import random
from contextvars import Context
from functools import lru_cache
from gc import get_referents
from operator import length_hint
from types import CodeType, CoroutineType, FrameType, FunctionType, ModuleType

from roll_asyncio.loop import Loop

_MOST_OBJECTS = 500
"""More would take longer to compare than the timers of a leap take to run."""
_VALUES = {int, float, bool, str, bytes, type(None)}
_LEAVES = (
    *(type, ModuleType, CodeType, Context, logging.Logger),
    *(asyncio.AbstractEventLoop, asyncio.Future, asyncio.Handle, asyncio.Timeout),
)
"""They lead to the whole process, or are made anew for each wait."""
_TRANSPARENT = {"builtins", "collections", "functools", "weakref", "_asyncio", "_contextvars"}
"""Modules whose types, though written in C, hide no counter."""
_WRITTEN_IN_C = 1 << 8
"""`Py_TPFLAGS_IMMUTABLETYPE`."""


def fingerprint(loop: Loop) -> object:
    """Where each task stands, and all its data. It equals no other if some cannot be seen."""
    queue, seen = loop.pending_work(), set()
    marks: list[object] = [random.getstate()]
    for each in queue:
        kind: type = type(each)
        marks.append(each if kind in _VALUES else kind)
        if kind in _VALUES or id(each) in seen or _is_leaf(kind):
            continue
        seen.add(id(each))
        if len(queue) > _MOST_OBJECTS or _is_opaque(kind):
            return object()
        if type(each) is FunctionType:
            queue += each.__closure__ or ()
            continue
        queue += [other for other in get_referents(each) if type(other) is not FrameType]
        if type(each) is CoroutineType and (frame := each.cr_frame):
            marks.append(frame.f_lasti)
            queue += [frame.f_globals[n] for n in frame.f_code.co_names if n in frame.f_globals]
        elif kind.__module__ in _TRANSPARENT:
            marks.append(length_hint(each))  # also how far an iterator has come
    return marks


@lru_cache(_MOST_OBJECTS)
def _is_leaf(kind: type) -> bool:
    return issubclass(kind, _LEAVES) or str(kind.__module__).startswith("roll_asyncio.")


@lru_cache(_MOST_OBJECTS)
def _is_opaque(kind: type) -> bool:
    return any(
        b.__flags__ & _WRITTEN_IN_C and b.__module__ not in _TRANSPARENT for b in kind.__mro__
    )

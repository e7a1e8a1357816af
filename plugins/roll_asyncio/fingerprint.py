"""Tells a program that merely polls from one that gets on with its work.

It only decides how fast time passes. Each speed is one that a real loop can have.
"""

import asyncio
import logging
from contextvars import Context
from gc import get_referents
from itertools import islice
from operator import length_hint
from types import CodeType, CoroutineType, FrameType, FunctionType, ModuleType

from roll_asyncio.loop import Loop

_MOST_OBJECTS = 200
"""Beside the tasks. The nearest ones come first, and a loop's counter is among those."""
_VALUES = {int, float, bool, str, bytes, type(None)}
_OPAQUE = (
    *(type, ModuleType, CodeType, Context, logging.Logger),
    *(asyncio.AbstractEventLoop, asyncio.Future, asyncio.Handle, asyncio.Timeout),
)
"""They lead to the whole process, or are made anew for each wait."""


def fingerprint(loop: Loop) -> list[object]:
    """Where each task stands, and the data near it."""
    queue, seen = loop.pending_work(), set()
    marks: list[object] = []
    for each in islice(queue, _MOST_OBJECTS + len(queue)):
        kind = type(each)
        marks.append(each if kind in _VALUES else kind)
        if kind in _VALUES or id(each) in seen or issubclass(kind, _OPAQUE):
            continue
        seen.add(id(each))
        if type(each) is FunctionType:
            queue += each.__closure__ or ()
        elif not str(kind.__module__).startswith("roll_asyncio."):
            queue += [r for r in get_referents(each)[:_MOST_OBJECTS] if type(r) is not FrameType]
            if type(each) is CoroutineType and (frame := each.cr_frame):
                marks.append(frame.f_lasti)
                names = frame.f_globals
                queue += [names[name] for name in frame.f_code.co_names if name in names]
            elif kind.__module__ in ("builtins", "collections"):
                marks.append(length_hint(each))  # also how far an iterator has come
    return marks

"""Which exceptions merely say that a timeout has expired."""

import asyncio
import dis
import re
import sys

_NAME = re.compile(r"Timeout|TimedOut|TimeOut|Deadline")
_MESSAGE = re.compile(r"timed[ -]out|deadline exceeded|^timeout\b", re.IGNORECASE)


def is_timeout(error: BaseException, *, has_just_expired: bool = False) -> bool:
    """Libraries have classes of their own for it, which seldom derive from `TimeoutError`.

    If a timer of the task `has_just_expired`, any such class counts, and so does a cancellation.
    A failed assertion never does, nor what goes wrong in the clean-up after a timeout.
    """
    if isinstance(error, BaseExceptionGroup):
        return all(is_timeout(each, has_just_expired=has_just_expired) for each in error.exceptions)
    if isinstance(error, asyncio.CancelledError):
        return has_just_expired
    if isinstance(error, AssertionError) or not isinstance(error, Exception):
        return False
    if any(_NAME.search(kind.__name__) for kind in type(error).__mro__):
        return True
    if has_just_expired and type(error).__module__.split(".")[0] not in sys.stdlib_module_names:
        return True
    cause = error.__cause__ or (_replaces_its_context(error) and error.__context__)
    is_named = any(isinstance(text, str) and _MESSAGE.search(text) for text in error.args)
    return is_named or (cause is not error and bool(cause and is_timeout(cause)))


def _replaces_its_context(error: BaseException) -> bool:
    """Whether it comes from a `raise` in the very function that caught its context."""
    last, caught = error.__traceback__, error.__context__ and error.__context__.__traceback__
    while last and last.tb_next:
        last = last.tb_next
    if not (last and caught and last.tb_frame is caught.tb_frame):
        return False
    return dis.opname[last.tb_frame.f_code.co_code[last.tb_lasti]] == "RAISE_VARARGS"

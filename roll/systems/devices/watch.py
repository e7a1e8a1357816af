"""Watches which functions a step calls, as a profiler does. Debuggers and coverage use tracing."""

import gc
import random
import sys
from collections.abc import Callable
from types import CodeType, FrameType
from typing import Any, TypeVar

from roll.base.errors import describe
from roll.systems.devices.contents import Contents
from roll.systems.devices.frozen import Opaque
from roll.systems.devices.purity import dotted_name, is_console, is_one_way, is_pure

T = TypeVar("T")

_SHARED_RANDOM = vars(random)["_inst"]
"""The generator behind the functions of `random`, which belongs to no system."""


class Watch:
    """Shows `contents` each piece of the user's code that runs. All other calls must be pure."""

    def __init__(self, contents: Contents) -> None:
        self._contents = contents
        self.doubt: str | None = None
        """What a call has done that may depend on data outside `contents`."""
        self._passed: dict[tuple[int, int], tuple[CodeType, object]] = {}
        """The code that needs no second look, with its globals, by their addresses."""
        self._ignored: tuple[FrameType, str] | None = None
        """During a one-way call, the frame of the event that ends it, and how that event begins."""
        self._is_working = False

    def call(self, function: Callable[..., T], *arguments: object) -> T:
        if self.doubt is not None:
            return function(*arguments)
        profiler: Any = sys.getprofile()
        collects = gc.isenabled()
        self._ignored, self._is_working = None, False
        try:
            gc.disable()  # the finalizers of other objects are no part of the step
            sys.setprofile(self._event)
            result = function(*arguments)
            _probe()
        finally:
            sys.setprofile(profiler if callable(profiler) else None)
            if collects:
                gc.enable()
            if not callable(profiler) and hasattr(profiler, "enable"):  # cProfile, before 3.12
                profiler.enable()
        if not self._is_working:  # as at the prompt of a debugger
            self.doubt = self.doubt or "the calls of its steps cannot be watched here"
        return result

    def _event(self, frame: FrameType, event: str, argument: Any) -> None:
        try:
            if self._ignored is not None:
                if frame is self._ignored[0] and event.startswith(self._ignored[1]):
                    self._resume(frame)
            elif event == "call":
                if (id(frame.f_code), id(frame.f_globals)) not in self._passed:
                    self._enter(frame)
            elif event == "c_call" and frame.f_globals is not globals():
                self._enter_c(frame, argument)
        except Exception as error:  # it must not reach the step
            self.note(error)
            sys.setprofile(None)

    def note(self, error: Exception) -> None:
        """Make a `doubt` of an error in comparing, which strange data may cause in many ways."""
        cause = str(error) if isinstance(error, Opaque) else f"its data raises {describe(error)}"
        self.doubt = self.doubt or cause

    def _enter(self, frame: FrameType) -> None:
        code, scope = frame.f_code, frame.f_globals
        name = f"{scope.get('__name__')}.{code.co_qualname}"
        if code is _probe.__code__:
            self._is_working = True
        elif self._contents.is_own(scope.get("__name__")):
            self._passed[id(code), id(scope)] = code, scope
            self._contents.add(code, scope)
        elif is_one_way(name):
            self._ignored = frame, "return"
        elif name == "random.Random.seed":
            if frame.f_locals["a"] is None:
                raise Opaque("its steps use a Random without a seed")
        elif is_pure(name):
            self._passed[id(code), id(scope)] = code, scope
        else:
            raise Opaque(f"its steps call {name}")

    def _enter_c(self, frame: FrameType, function: Any) -> None:
        name, owner = dotted_name(function), function.__self__
        if owner is _SHARED_RANDOM:
            raise Opaque("its steps call the functions of the module random")
        if is_one_way(name) or is_console(owner):
            self._ignored = frame, "c_"
        elif not is_pure(name):
            # Pure helpers such as `namedtuple` look at their caller, and generate code.
            is_helper = not self._contents.is_own(frame.f_globals.get("__name__"))
            if not (is_helper and name.startswith(("builtins.", "sys._getframe"))):
                raise Opaque(f"its steps call {name}")

    def _resume(self, frame: FrameType) -> None:
        self._ignored, caller = None, frame.f_back
        is_import = frame.f_code.co_name == "_find_and_load"
        if is_import and caller and (id(caller.f_code), id(caller.f_globals)) in self._passed:
            self._contents.add(caller.f_code, caller.f_globals)  # it names a new module


def _probe() -> None:
    """The watch was working until the end of a step if it sees this call."""

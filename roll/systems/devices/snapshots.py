"""Reads a system's `state`, and decides whether it can be trusted to be the whole state.

A method `state()` is the user's promise that it is. An attribute of that name is often a mere
label, such as "closed" beside a counter of failures. It counts only while the steps touch nothing
but data that we can compare, and that data is equal whenever the label is. By induction on the
transitions, a search that has checked this after each of them has seen every state of the object.
"""

from collections.abc import Callable, Hashable, Iterable
from functools import cached_property
from inspect import getattr_static, isroutine, signature
from types import MemberDescriptorType
from typing import Any, TypeVar

from roll.base.errors import describe
from roll.systems.devices.contents import Contents
from roll.systems.devices.frozen import Place
from roll.systems.devices.watch import Watch

T = TypeVar("T")

_ABSENT = object()
_ADVICE = "a method `state()` may return all that decides later outputs"


class NoSnapshot(Exception):
    """The state of the system cannot be seen. The message is empty if it never offered one."""


class Disturbing(NoSnapshot):
    """Code that computes the attribute `state` may have changed the system, so the run is void."""


class Snapshots:
    """Make it before the first reset, to tell a stored function from a state that is one."""

    def __init__(self, system: Any, inputs: Iterable[object] = ()) -> None:
        self._system, self._contents = system, Contents(system, inputs)
        self._watch = Watch(self._contents)
        self._first = getattr_static(system, "state", _ABSENT)
        self._data: dict[Hashable, dict[Place, Hashable]] = {}
        self.latest: tuple[Hashable] | None = None
        """The label at which the system stands. Whoever else moves it sets this to None."""
        self._move: Hashable = None
        self._moves: set[Hashable] = set()
        """The labels and inputs that have passed. From equal data they do the same again."""

    @cached_property
    def is_method(self) -> bool:
        """Whether `state` is a method. Ask after a reset, which may assign a handler to it."""
        found = getattr_static(self._system, "state", self._first)
        # A property or a slot holds a value, even one that can be called.
        if found is not self._first or hasattr(type(found), "__set__"):
            return False
        return takes_nothing(getattr(self._system, "state", None))

    @cached_property
    def is_label(self) -> bool:
        """Whether `state` is an attribute. Ask after a reset."""
        is_static = getattr_static(self._system, "state", _ABSENT) is not _ABSENT
        return not self.is_method and (is_static or hasattr(self._system, "state"))

    def reset(self) -> None:
        """Begin a run whose snapshots are to be `checked`. The first reset shows their kind."""
        self._move = None
        if "is_label" not in vars(self):
            self._system.reset()
            if not self.is_label:
                return
        self.call(self._system.reset)

    def step(self, name: Hashable, value: object) -> object:
        """The output for the input `value`, after which a snapshot is to be `checked`."""
        self._move, self.latest = self.latest and (self.latest, name), None
        return self.call(self._system.step, value)

    def call(self, function: Callable[..., T], *arguments: object) -> T:
        """Run code of the system that belongs to the last reset or step."""
        if not self.is_label or self._move in self._moves:
            return function(*arguments)
        return self._watch.call(function, *arguments)

    def value(self) -> Hashable:
        """The snapshot as the system gives it, unchecked."""
        state = getattr(self._system, "state", _ABSENT)
        return self._hashable(state() if self.is_method and callable(state) else state)

    def checked(self) -> Hashable:
        if self.is_method:
            return self.value()
        if not self.is_label:
            raise NoSnapshot()
        self.latest = (self.value() if self._move in self._moves else self._compared(),)
        self._moves.update([self._move] if self._move else [])
        return self.latest[0]

    def _compared(self) -> Hashable:
        found = getattr_static(self._system, "state", _ABSENT)
        is_computed = found is _ABSENT or (
            hasattr(type(found), "__set__") and type(found) is not MemberDescriptorType
        )
        data = self._changes()
        state = self._computed(data) if is_computed else self.value()
        first = self._data.setdefault(state, data)
        if first != data:
            places = (p for p in first | data if first.get(p, _ABSENT) != data.get(p, _ABSENT))
            raise NoSnapshot(
                f"its attribute `state` leaves something out: while it is {state!r:.80}, there is "
                f"more than one value of {', '.join(f'`{name}`' for _, name in places)}; {_ADVICE}"
            )
        return state

    def _changes(self) -> dict[Place, Hashable]:
        try:
            if self._watch.doubt is None:
                return self._contents.changes()
        except Exception as error:
            self._watch.note(error)
        doubt = self._watch.doubt
        raise NoSnapshot(f"its attribute `state` may be a mere label, since {doubt}; {_ADVICE}")

    def _computed(self, data: dict[Place, Hashable]) -> Hashable:
        """The value of a property, which nobody has promised to be harmless."""
        try:
            state = self._watch.call(getattr, self._system, "state", _ABSENT)
            if state is not _ABSENT and self._changes() != data:
                raise NoSnapshot(f"reading its attribute `state` changes it; {_ADVICE}")
        except NoSnapshot as cause:
            raise Disturbing(str(cause)) from None
        except Exception as error:
            raise Disturbing(f"its attribute `state` raises {describe(error)}") from None
        return self._hashable(state)

    def _hashable(self, state: object) -> Hashable:
        if state is _ABSENT:
            raise NoSnapshot()
        try:
            hash(state)
        except TypeError:
            cause = f"its state {state!r:.200} is not hashable; use tuples and frozensets"
            raise NoSnapshot(cause) from None
        if state is self._system:
            raise NoSnapshot("its state must be a snapshot, not the system itself")
        return state


def takes_nothing(function: object) -> bool:
    if not callable(function) or isinstance(function, type):
        return False
    try:
        signature(function).bind()
    except TypeError:
        return False
    except ValueError:  # some functions of C have no signature
        return isroutine(function)
    return True

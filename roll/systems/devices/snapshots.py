"""Reads a system's `state`, and decides whether it can be trusted to be the whole state.

A method `state()` is the user's promise that it is. An attribute of that name is often a mere
label, such as "closed" beside a counter of failures. It counts only while the object's other data
is equal whenever it is. By induction on the transitions, a search that has checked this after each
of them has then seen every state of the object.
"""

from collections.abc import Hashable
from inspect import getattr_static, isroutine, signature

from roll.systems.devices.contents import Contents, Opaque

_ABSENT = object()
_ADVICE = "a method `state()` may return all that decides later outputs"


class NoSnapshot(Exception):
    """The state of the system cannot be seen. The message is empty if it never offered one."""


class Snapshots:
    """Make it before the first reset, to tell a stored function from a state that is one."""

    def __init__(self, system: object) -> None:
        self._system, self._contents = system, Contents(system)
        self._first = getattr_static(system, "state", _ABSENT)
        self._data: dict[Hashable, dict[str, Hashable]] = {}
        self._promised: bool | None = None

    def is_method(self) -> bool:
        """A state machine may keep its handler in `state`, which a reset then assigns."""
        if self._promised is None:
            found = getattr_static(self._system, "state", self._first)
            state = getattr(self._system, "state", None)
            # A property or a slot holds a value, even one that can be called.
            held = hasattr(type(found), "__set__")
            self._promised = found is self._first and not held and takes_nothing(state)
        return self._promised

    def value(self) -> Hashable:
        """The snapshot as the system gives it, unchecked."""
        state = getattr(self._system, "state", _ABSENT)
        if state is _ABSENT:
            raise NoSnapshot()
        if self.is_method() and callable(state):
            state = state()
        try:
            hash(state)
        except TypeError:
            cause = f"its state {state!r:.200} is not hashable; use tuples and frozensets"
            raise NoSnapshot(cause) from None
        if state is self._system:
            raise NoSnapshot("its state must be a snapshot, not the system itself")
        return state

    def checked(self) -> Hashable:
        state = self.value()
        if not self.is_method():
            self._compare(state)
        return state

    def _compare(self, state: Hashable) -> None:
        try:
            data = self._contents.of_attributes()
        except Opaque as opaque:
            raise NoSnapshot(
                f"its attribute `state` may be a mere label, since {opaque}; {_ADVICE}"
            ) from None
        first = self._data.setdefault(state, data)
        if first != data:
            names = [n for n in first | data if first.get(n, _ABSENT) != data.get(n, _ABSENT)]
            raise NoSnapshot(
                f"its attribute `state` leaves something out: while it is {state!r:.80}, there is "
                f"more than one value of {', '.join(f'`{name}`' for name in names)}; {_ADVICE}"
            )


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

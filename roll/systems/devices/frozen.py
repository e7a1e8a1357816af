"""Immutable copies of data, which are equal only if no code can tell the originals apart."""

import gc
import marshal
import re
import threading
import types
from collections import deque
from collections.abc import Callable, Hashable, Iterator, Mapping
from enum import Enum
from functools import cache, cached_property
from itertools import count, repeat
from logging import Logger, LoggerAdapter
from struct import Struct
from typing import Any
from weakref import ref

from roll.base.attributes import attributes_of
from roll.systems.devices.purity import dotted_name, is_console, is_one_way, is_pure

_SCALARS = {type(None), bool, int, float, complex, str, bytes, range, re.Pattern}
_HOLDERS = {types.MethodType, types.CellType, types.MappingProxyType, property, staticmethod}
_HOLDERS |= {classmethod, type({}.keys()), type({}.values()), type({}.items())}
"""Types of C whose only data is the objects that they refer to."""
_PRINTED = {type(threading.Lock()), type(threading.RLock()), count}
"""Types of C whose `repr` shows their data."""
_CACHE = type(cache(int))
_IMMUTABLE_TYPE = 1 << 8
_LARGE = 32
"""From so many items on, a container is quicker to serialise in C than to read here."""
_WITHOUT_SHARING = 2
"""The last version of `marshal` whose bytes do not depend on the counts of references."""

Place = tuple[int, str]
"""The number of a scope, and the name of a variable in it as users know it."""


class Opaque(Exception):
    """A step can reach data that cannot be compared, such as that behind a socket."""


class Freezer:
    """Copies the data of one moment. A mutable object that comes again is a reference to its copy.

    A class or a module stands for itself, and `reach` is told of it, for the sake of its variables.
    """

    def __init__(
        self, owner: object, is_own: Callable[[object], bool], reach: Callable[[Any], None]
    ) -> None:
        self._is_own, self._reach = is_own, reach
        self._references: dict[int, Hashable] = {id(owner): "itself"}
        self._kept: list[object] = []
        """The objects in `_references`, so that no other gets the address of one."""
        self._labels: Iterator[Hashable] = count()

    def frozen(self, scope: int, variables: Mapping[str, object]) -> dict[Place, Hashable]:
        copies: dict[Place, Hashable] = {}
        for name, value in variables.items():
            self._labels = zip(repeat((scope, name)), count())
            try:
                copies[scope, name] = self._of(value)
            except Opaque as what:
                raise Opaque(f"`{name}` holds {what}, whose data cannot be seen") from None
            except RecursionError:
                raise Opaque(f"`{name}` is nested too deeply to be compared") from None
        return copies

    def inherited(self, owner: object) -> object:
        """The class of `owner`, and the data beside its attributes, as of a subclass of `list`."""
        try:
            return type(owner), self._pickled(owner)
        except Opaque as what:
            raise Opaque(f"it is {what}, whose data cannot be seen") from None

    def _of(self, value: Any) -> Hashable:
        kind = type(value)
        if kind in _SCALARS:
            return "nan" if value != value else (kind, value)
        if issubclass(kind, type | types.ModuleType):
            return self._of_holder(value)
        if kind is types.FunctionType or _is_mutable(kind, self._is_own(kind.__module__)):
            if id(value) in self._references:
                return self._references[id(value)]
            self._references[id(value)] = next(self._labels)
            self._kept.append(value)
        return kind, self._parts(value)

    def _of_holder(self, holder: type | types.ModuleType) -> Hashable:
        if isinstance(holder, types.ModuleType):
            self._reach(holder)
        elif self._is_own(holder.__module__) or _is_homeless(holder):
            self._reach(holder)
            for base in (*holder.__bases__, type(holder)):
                self._of_holder(base)
        elif not (
            is_pure(name := f"{holder.__module__}.{holder.__qualname__}")
            or issubclass(holder, BaseException | Enum)
        ):
            raise Opaque(f"a {name}")
        return holder

    def _parts(self, value: Any) -> Hashable:
        kind, of = type(value), self._of
        is_large = kind in (list, tuple, dict) and len(value) >= _LARGE
        if is_large and (data := self._serialised(value)):
            return data
        if kind in (list, tuple, deque):
            return getattr(value, "maxlen", None), *map(of, value)
        if kind in (set, frozenset):
            return frozenset(map(of, value))
        if kind is dict:
            return *map(of, value), *map(of, value.values())  # its order may be a queue
        if kind is types.FunctionType:
            return self._of_function(value)
        if kind is types.BuiltinFunctionType:
            return self._of_c_function(value)
        if kind in _HOLDERS or issubclass(kind, ref):
            return tuple(map(of, [value()] if issubclass(kind, ref) else gc.get_referents(value)))
        if kind in _PRINTED or kind is Struct:
            return str(getattr(value, "format", value)).partition(" at ")[0]
        if kind is _CACHE:
            return of(value.__wrapped__), *map(of, self._mutable_results(value))
        if issubclass(kind, Logger | LoggerAdapter) or is_console(value):  # steps only write there
            return id(value), *(of(v) for v in attributes_of(value).values() if type(v) in _SCALARS)
        if kind is threading.Condition and vars(value)["_waiters"]:
            raise Opaque("the queue of another thread")
        self._of_holder(kind)
        held = attributes_of(value)
        if not self._is_own(kind.__module__):  # Python's classes cache, and pickle their slots
            lazy = cached_property, types.MemberDescriptorType
            held = {n: v for n, v in held.items() if not isinstance(getattr(kind, n, None), lazy)}
        return of(held), of(self._pickled(value))

    def _serialised(self, container: Any) -> bytes:
        """The bytes of `container`; empty if it holds more than plain data."""
        try:
            data = marshal.dumps(container, _WITHOUT_SHARING)
        except ValueError:
            return b""
        items = container.values() if type(container) is dict else container
        self._references = dict(zip(map(id, items), self._labels, strict=False)) | self._references
        return data

    def _of_function(self, function: types.FunctionType) -> Hashable:
        """What `function` holds. The variables that it mentions are compared once it runs."""
        held = attributes_of(function)
        if self._is_own(function.__globals__.get("__name__")):
            more = function.__closure__, function.__defaults__, function.__kwdefaults__
            return function.__code__, self._of(more), self._of(held)
        public = [held[name] for name in held if name == "__wrapped__" or name[0] != "_"]
        return function.__code__, self._of(public)

    def _of_c_function(self, function: Any) -> Hashable:
        """The watch misses a call from C, as by `map`, so an impure function may not be held.

        The exception is `time.time`, which any code mentions that has an attribute `time`.
        """
        name, owner = dotted_name(function), function.__self__
        if not (is_pure(name) or is_one_way(name) or name == "time.time"):
            raise Opaque(f"the function {name}")
        return name, None if isinstance(owner, types.ModuleType) else self._of(owner)

    def _mutable_results(self, cached: object) -> list[object]:
        """What a `functools.cache` holds, as for `get_store()`, but for plain values."""
        held = [each for each in gc.get_referents(cached) if each is not vars(cached)]
        table = [each for each in held if type(each) is dict][-1]
        kinds = ((v, type(v)) for v in (*held, *table.values()) if v is not table)
        return [
            v
            for v, k in kinds
            if k.__hash__ is None
            or (self._is_own(k.__module__) and not issubclass(k, tuple | Enum))
        ]

    def _pickled(self, value: Any) -> list[object]:
        """What pickle would store beside the attributes, which covers the data of types of C."""
        kind = type(value)
        if issubclass(kind, Enum) or all(self._is_own(b.__module__) for b in kind.__mro__[:-1]):
            return []
        try:
            recipe = value.__reduce_ex__(2)
        except Exception:
            raise Opaque(f"a {kind.__name__}") from None
        names = attributes_of(value).keys()
        parts = (part for part in recipe[1:] if type(part) is not dict or not part.keys() <= names)
        return [list(part) if isinstance(part, Iterator) else part for part in parts]


def _is_mutable(kind: Any, is_own: bool) -> bool:
    """Whether it matters which object of this type a name refers to, beside its value."""
    if is_own and not issubclass(kind, tuple):
        return not getattr(getattr(kind, "__dataclass_params__", None), "frozen", False)
    return kind.__hash__ is None or kind.__hash__ is object.__hash__


def _is_homeless(kind: type) -> bool:
    """Whether the user made the class by `exec`, where it is said to be a builtin."""
    return kind.__module__ == "builtins" and not kind.__flags__ & _IMMUTABLE_TYPE

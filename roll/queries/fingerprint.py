"""A text that changes with the code and the data of a function or object in memory.

It covers the user's functions and classes that the target reaches, and the plain data that they
hold or read. It has no address in it, and no order that hashing decides. Journals store a digest of
it, so a change here needs a migration.
"""

import dis
import gc
import re
import time
from array import array
from collections import deque
from collections.abc import Iterator
from dataclasses import is_dataclass
from functools import cache, partial
from hashlib import sha256
from itertools import chain
from os.path import basename
from pathlib import Path, PurePath
from tempfile import gettempdir
from types import CellType, CodeType, FunctionType, MappingProxyType, MethodType, ModuleType
from typing import Any

from roll.automata import NBA
from roll.base.attributes import attributes_of
from roll.queries.sources import is_own_module
from roll.queries.working_state import ITEMS, Parts, WorkingState

_DEEPEST = 12
"""Deeper data is left out. That also ends cycles, whichever way they are entered."""
_PRINTED = {"NoneType", "bool", "complex", "bytes", "range", "ellipsis", "slice", "Pattern"}
_PRINTED |= {"Decimal", "Fraction", "timedelta", "IPv4Address", "IPv6Address"}
"""The classes whose `repr` is their value; by name, to import none."""
_HOLDERS = (partial, MethodType, CellType, MappingProxyType, property, staticmethod, classmethod)
_CONTAINERS: tuple[Any, ...] = (list, tuple, set, frozenset, deque, bytearray, array)
_LIBRARY_PARTS = {"__wrapped__", "func", "_value_"}
"""What counts of a library's object: the function that it decorates, or the value of a member."""


def of_automaton(automaton: NBA) -> str:
    shape = automaton.initial, sorted(automaton.accepting), sorted(automaton.transitions())
    return f"automaton {sha256(repr(shape).encode()).hexdigest()}"


class Fingerprint:
    def __init__(self, target: Any) -> None:
        home = target if isinstance(target, FunctionType | MethodType) else type(target)
        package = str(home.__module__).partition(".")[0]
        self._is_own = cache(lambda module: is_own_module(str(module), [package]))
        self._target = target
        self._temporary = re.compile(rf"^{re.escape(gettempdir())}[/\\][^/\\]+")
        self.files: set[Path] = set()
        """The files that define the functions that were reached."""
        self.strings: set[str] = set()
        """The texts in the code and the data."""
        self.state = WorkingState()
        self._texts: dict[tuple[int, int], tuple[object, str]] = {}
        self._met: set[int] = set()
        self._waiting: list[type | FunctionType] = []
        """Classes and functions count at any depth, so they are described apart from the data."""
        facts = {self._text(target, _DEEPEST)}
        facts.update(map(self._definition, self._waiting))  # the list grows meanwhile
        self.text = repr(sorted(facts))

    def _text(self, value: Any, depth: int) -> str:
        kind = type(value)
        if kind is int:
            return hex(value)  # `repr` refuses very long ones
        if kind is float:
            return "a time" if _is_from_clock(value) else repr(value)
        if kind is str or issubclass(kind, PurePath):  # of a path the name, so that it may move
            text = self._temporary.sub("a temporary", str(value))
            self.strings.add(text)
            return repr(text if type(value) is str else basename(text))
        if kind.__name__ in _PRINTED and not self._is_own(kind.__module__):
            return repr(value)
        if depth and (id(value), depth) not in self._texts:
            text = repr((self._name(kind), self._contents(value, depth - 1)))
            digest = sha256(text.encode(errors="backslashreplace")).hexdigest()
            self._texts[id(value), depth] = value, digest
        return self._texts[id(value), depth][1] if depth else ""

    def _contents(self, value: Any, depth: int) -> object:
        """What `value` holds. This goes by its type, since `isinstance` may run the user's code."""
        kind, text = type(value), partial(self._text, depth=depth)
        if kind is CodeType:
            return value.co_code, value.co_names, text(value.co_consts)
        if issubclass(kind, NBA):
            return of_automaton(value)
        if issubclass(kind, type):
            return self._name(value)
        if kind.__module__ == "numpy" and hasattr(kind, "tolist"):
            return text(value.tolist())
        parts = self.state.parts(value, _parts_of) if kind is not ModuleType else {}
        items = list(map(text, parts.pop(ITEMS, ())))
        items = sorted(items) if issubclass(kind, set | frozenset) else items
        if issubclass(kind, dict):
            items = sorted(map(" ".join, zip(items[::2], items[1::2], strict=True)))
        items += [base.__repr__(value) for base in (int, float, str) if issubclass(kind, base)]
        items += [self._name(value)] if kind is FunctionType else []
        is_record = (
            value is self._target or kind.__name__ == "SimpleNamespace" or is_dataclass(kind)
        )
        if kind is FunctionType and id(value) in self._met:
            held = value.__closure__, value.__defaults__, value.__kwdefaults__
            items += text(value.__code__), *map(text, held)
        elif not (is_record or self._is_own(kind.__module__)):  # a library's objects vary too much
            parts = {name: parts[name] for name in parts.keys() & _LIBRARY_PARTS}
        return items, sorted((name, text(part)) for name, part in parts.items())

    def _name(self, code: Any) -> str:
        """The name of a class or function, which is described later if it is the user's."""
        module = code.__globals__.get("__name__") if type(code) is FunctionType else code.__module__
        if id(code) not in self._met and self._is_own(module):
            self._met.add(id(code))
            self._waiting.append(code)
        return str(code.__qualname__)

    def _definition(self, code: type | FunctionType) -> str:
        """The attributes of a class, or the variables that a function reads."""
        if isinstance(code, type):
            parts = self.state.parts(code, attributes_of) | {"(bases)": code.__bases__}
        else:
            variables = self.state.parts(code.__globals__, dict)
            self.files.update(Path(file) for file in [variables.get("__file__")] if file)
            steps = [step for step in _steps(code.__code__) if step.opcode in dis.hasname]
            parts = {s.argval: variables.get(s.argval) for s in steps if s.opname == "LOAD_GLOBAL"}
            for name, module in list(parts.items()):
                if type(module) is ModuleType and self._is_own(module.__name__):
                    held = self.state.parts(vars(module), dict)
                    parts |= {f"{name}.{s.argval}": held.get(s.argval) for s in steps}
        texts = sorted((name, self._text(part, _DEEPEST)) for name, part in parts.items())
        return repr((code.__qualname__, texts))


def _steps(code: CodeType) -> Iterator[dis.Instruction]:
    yield from dis.get_instructions(code)
    for constant in code.co_consts:
        yield from _steps(constant) if type(constant) is CodeType else ()


def _parts_of(value: Any) -> Parts:
    kind, parts = type(value), attributes_of(value)
    if issubclass(kind, dict):
        parts[ITEMS] = list(chain.from_iterable(dict.items(value)))
    elif kind in _HOLDERS:
        parts[ITEMS] = gc.get_referents(value)
    elif base := next((base for base in _CONTAINERS if issubclass(kind, base)), None):
        parts[ITEMS] = [*base.__iter__(value), value.maxlen if base is deque else None]
    return parts


def _is_from_clock(number: float) -> bool:
    """Whether `number` looks like a recent reading of a clock, which no other process repeats."""
    is_odd = number != round(number, 3)
    wall, steady = time.time(), time.monotonic()
    return 0.99 * wall < number <= wall or (is_odd and steady / 2 < number <= steady)

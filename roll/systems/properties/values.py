"""The names by which formulas and reports know a system's inputs and outputs."""

from ast import literal_eval
from collections import OrderedDict
from collections.abc import Hashable, Iterable, Mapping, Set
from contextlib import suppress
from copy import copy
from dataclasses import fields, is_dataclass
from enum import Enum
from sys import intern
from typing import Any


def name_of(value: object) -> str:
    """Its `str`, but the name or the text of an enumeration's member, and sets in sorted order."""
    if type(value) is str:
        return value
    if isinstance(value, Enum):
        name = value.value if isinstance(value.value, str) else value.name
        return str(value) if name is None else name  # a Flag without members has no name
    if isinstance(value, bytes):
        return value.decode(errors="backslashreplace")
    kind: Any = type(value)
    shows_address = kind.__repr__ is object.__repr__ and kind.__str__ is object.__str__
    if shows_address and _defines_equality(value) and hasattr(value, "__dict__"):
        return f"{kind.__name__}({_with_sorted_sets(vars(value))})"
    return "".join(str(_with_sorted_sets(value)))  # a plain str, whatever `__str__` returns


class OutputNames:
    """Equal outputs get one name, that of the first: dictionaries in two orders, for example.

    A name that a formula has `mentioned` comes first, or the formula would miss its output.
    """

    def __init__(self, mentioned: Iterable[str] = ()) -> None:
        self._by_text = {text: text for text in mentioned}
        self._by_value: dict[Hashable, str] = {}
        for text in self._by_text:
            if text.startswith(("{", "[", "(")):
                with suppress(ValueError, TypeError, SyntaxError, RecursionError, MemoryError):
                    self._by_value.setdefault(_key(literal_eval(text)), text)

    def __call__(self, value: object) -> str:
        text = name_of(value)
        if type(value) is str:
            return intern(text)
        if text not in self._by_text:
            self._by_text[text] = self._by_value.setdefault(_key(value), text)
        return self._by_text[text]


def _defines_equality(value: object) -> bool:
    return type(value).__eq__ is not object.__eq__


def _key(value: Any) -> Hashable:
    """Equal for equal values. 1 and True stay apart, since formulas tell them apart."""
    if isinstance(value, Mapping) and not isinstance(value, OrderedDict):
        return Mapping, frozenset((_key(key), _key(item)) for key, item in value.items())
    if isinstance(value, Set):
        return Set, frozenset(map(_key, value))
    if isinstance(value, list | tuple):
        return type(value), tuple(map(_key, value))
    if is_dataclass(value) and not isinstance(value, type) and _defines_equality(value):
        return type(value), *(_key(getattr(value, f.name)) for f in fields(value) if f.compare)
    if _defines_equality(value) and isinstance(value, Hashable):
        return type(value), copy(value)
    return type(value), name_of(value)


class _SortedSet:
    def __init__(self, members: set[Any] | frozenset[Any]) -> None:
        numeric = all(isinstance(member, int | float) for member in members)
        texts = sorted(repr(_with_sorted_sets(member)) for member in members)
        inner = ", ".join(map(repr, sorted(members)) if numeric else texts)
        self._text = f"{{{inner}}}" if type(members) is set else f"frozenset({{{inner}}})"

    def __repr__(self) -> str:
        return self._text


def _with_sorted_sets(value: Any) -> Any:
    """`value`, to be printed alike in every process: the order of a set depends on hashes."""
    kind = type(value)
    if kind in (set, frozenset):
        return _SortedSet(value) if value else value
    if kind is dict:
        return {key: _with_sorted_sets(item) for key, item in value.items()}
    if kind in (list, tuple):
        return kind(map(_with_sorted_sets, value))
    if isinstance(value, tuple) and hasattr(kind, "_make") and _prints_its_fields(kind):
        return kind._make(map(_with_sorted_sets, value))
    if is_dataclass(kind) and _prints_its_fields(kind):
        shown = copy(value)
        for field in fields(value):
            if field.repr:
                object.__setattr__(shown, field.name, _with_sorted_sets(getattr(value, field.name)))
        return shown
    return value


def _prints_its_fields(kind: Any) -> bool:
    """Whether its text is the generated one. A user's own might look into the sets."""
    spell = kind.__repr__
    generated = hasattr(spell, "__wrapped__") or getattr(spell, "__module__", "") == "collections"
    return kind.__str__ is object.__str__ and generated

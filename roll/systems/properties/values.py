"""The names by which formulas and reports know a system's inputs and outputs."""

import re
from ast import literal_eval
from collections import OrderedDict
from collections.abc import Hashable, Iterable, Iterator, Mapping, Set
from contextlib import suppress
from copy import copy
from dataclasses import fields, is_dataclass
from enum import Enum
from functools import lru_cache
from sys import intern
from typing import Any

NUMBER = re.compile(r"[-+]?\d{1,300}(\.\d+)?([eE][-+]?\d+)?")
ALSO = "\U0010ffff"
"""Joins the names of one output, if the formulas use several. Unicode keeps it out of texts."""


def name_of(value: object) -> str:
    """The `str` of `value`, but the name or text of a member, and sets in sorted order."""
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


def number_of(value: Any) -> Any:
    """`value` as a number, which it may be, spell or stand for in an enumeration; else None."""
    value = value.value if isinstance(value, Enum) else value
    if isinstance(value, str | bytes):
        found = NUMBER.fullmatch(name_of(value))
        return found and (float if found[1] or found[2] else int)(found[0])
    return value if hasattr(value, "__float__") and not getattr(value, "ndim", 0) else None


def matches(value: object, constant: str) -> bool:
    """Whether `constant` spells `value`: 1 is 1.0, and a member is its name and its value."""
    meaning = meaning_of(constant)
    if isinstance(value, Enum):
        kind = type(value)
        name = constant.removeprefix(f"{kind.__name__}.")
        if name == value.name or kind.__members__.get(name) is value:
            return True
        return constant == str(value) or matches(value.value, constant)
    if isinstance(value, Mapping | Set | list | tuple) and isinstance(meaning, tuple):
        return _key(value) == meaning or name_of(value) == constant
    name = name_of(value)
    return name == constant or _scalar(name) == meaning


@lru_cache(maxsize=1024)
def meaning_of(constant: str) -> Hashable:
    """Equal for two constants of a formula that spell one value."""
    if constant.startswith(("{", "[", "(")):
        with suppress(ValueError, TypeError, SyntaxError, RecursionError, MemoryError):
            return _key(literal_eval(constant))
    return _scalar(constant)


def _scalar(name: str) -> Hashable:
    number: Hashable = number_of(name)
    return number if number is not None else name.lower() if name in ("True", "False") else name


def members_named(constant: str) -> Iterator[Enum]:
    """Of all enumerations that exist by now, since a formula is translated before any step."""
    kinds: list[type[Enum]] = [Enum]
    for kind in kinds:
        kinds += type.__subclasses__(kind)
        if (member := kind.__members__.get(constant.rpartition(".")[2])) is not None:
            yield member


def is_named(value: object, constant: str) -> bool:
    """`matches` for a whole input or output, where the texts "1" and "1.0" are two."""
    is_text = isinstance(value, str | bytes) and not isinstance(value, Enum)
    return name_of(value) == constant or (not is_text and matches(value, constant))


class OutputNames:
    """Equal outputs get one name, that of the first: dictionaries in two orders, for example.

    The names that the formulas have `mentioned` come first, or they would miss their output.
    """

    def __init__(self, mentioned: Iterable[str] = ()) -> None:
        self._mentioned = list(mentioned)
        self._by_text: dict[tuple[type, str], str] = {}
        self._by_value: dict[Hashable, str] = {}

    def __call__(self, value: object) -> str:
        if type(value) is str:
            return intern(value)
        key = type(value), name_of(value)
        if key not in self._by_text:
            names = [name for name in self._mentioned if is_named(value, name)]
            self._by_text[key] = self._by_value.setdefault(_key(value), ALSO.join(names) or key[1])
        return self._by_text[key]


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
    """Whether the text of `kind` is the generated one. A user's own might look into the sets."""
    spell = kind.__repr__
    generated = hasattr(spell, "__wrapped__") or getattr(spell, "__module__", "") == "collections"
    return kind.__str__ is object.__str__ and generated

"""What a proposition asks of an input or an output: its name, a field, or a member."""

import operator
import re
from collections.abc import Collection, Mapping
from enum import Enum
from itertools import product
from math import prod
from typing import Any, NamedTuple

from roll.systems.properties.values import name_of
from roll.words.spelling import proposition_text

MISSING = object()
"""The value of a field that is not there. No predicate holds of it."""

ORDERS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
_NUMBER = re.compile(r"[-+]?\d{1,300}(\.\d+)?([eE][-+]?\d+)?")


class Predicate(NamedTuple):
    """`output.size < 40` is ("output", ("size",), "<", "40").

    The `relation` is ==, one of the `ORDERS`, "in" for a member, or empty for a field's truth.
    """

    side: str
    path: tuple[str, ...]
    relation: str
    constant: str

    @property
    def is_name(self) -> bool:
        """Whether it is `input == NAME` or `output == NAME`."""
        return not self.path and self.relation == "=="

    def holds(self, whole: object) -> bool:
        if self.is_name:
            return name_of(whole) == self.constant
        value = field_of(whole, self.path)
        if value is MISSING:
            return False
        if self.relation == "==":
            return _canonical(name_of(value)) == _canonical(self.constant)
        if self.relation == "in":
            return _has_member(value, self.constant)
        if self.relation in ORDERS:
            number = number_of(value)
            return number is not None and ORDERS[self.relation](number, number_of(self.constant))
        return bool(value)

    def __str__(self) -> str:
        subject, constant = ".".join((self.side, *self.path)), self.constant
        constant = constant if _NUMBER.fullmatch(constant) else proposition_text(constant)
        if self.relation == "in":
            return f"{constant} in {subject}"
        return f"{subject} {self.relation} {constant}" if self.relation else subject


def field_of(value: Any, path: tuple[str, ...]) -> Any:
    """The key of a mapping or the attribute of an object, for each name of `path` in turn."""
    for name in path:
        if isinstance(value, Mapping):
            if name in value:
                value = value[name]
            else:
                value = next((value[key] for key in value if name_of(key) == name), MISSING)
        elif callable(value := getattr(value, name, MISSING)) and not isinstance(value, type):
            return MISSING  # such as the method `count` of every tuple and text
    return value


def number_of(value: Any) -> Any:
    """`value` as a number, which it may be or spell; else None."""
    if isinstance(value, str | bytes) and not isinstance(value, Enum):
        found = _NUMBER.fullmatch(name_of(value))
        return found and (float if found[1] or found[2] else int)(found[0])
    return value if hasattr(value, "__float__") else None


def valuations(predicates: Collection[Predicate]) -> list[frozenset[Predicate]]:
    """The sets of `predicates` that one value may satisfy, the empty one first.

    A field equals at most one constant. Other impossible sets are left in, which is sound: it only
    makes a proof that must hold for all outputs harder.
    """
    picks = product(*_choices(predicates))
    return [frozenset(predicate for chosen in pick for predicate in chosen) for pick in picks]


def count_valuations(predicates: Collection[Predicate]) -> int:
    return prod(map(len, _choices(predicates)))


def _choices(predicates: Collection[Predicate]) -> list[list[list[Predicate]]]:
    """Independent choices, each between lists of the predicates that hold together."""
    choices: dict[object, dict[object, list[Predicate]]] = {}
    for predicate in predicates:
        group = predicate.path if predicate.relation == "==" else predicate
        constant = predicate.constant if predicate.is_name else _canonical(predicate.constant)
        choices.setdefault(group, {None: []}).setdefault(constant, []).append(predicate)
    return [list(group.values()) for group in choices.values()]


def _canonical(name: str) -> object:
    """So that a field's 1.0 equals the formula's 1, and its True the formula's true."""
    if (number := number_of(name)) is not None:
        return number
    return name.lower() if name in ("True", "False") else name


def _has_member(value: object, member: str) -> bool:
    """In a text, a member is a part that no letter, digit or underscore adjoins."""
    if isinstance(value, Collection) and not isinstance(value, str | bytes | Enum):
        return _canonical(member) in (_canonical(name_of(each)) for each in value)
    return re.search(rf"(?<!\w){re.escape(member)}(?!\w)", name_of(value)) is not None

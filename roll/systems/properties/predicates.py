"""What a proposition asks of an input or an output: its name, a field, or a member."""

import operator
import re
from collections.abc import Collection, Mapping
from enum import Enum, Flag
from itertools import product
from math import prod
from typing import Any, NamedTuple

from roll.systems.properties.values import (
    NUMBER,
    is_named,
    matches,
    meaning_of,
    members_named,
    name_of,
    number_of,
)
from roll.words.spelling import proposition_text

MISSING = object()
"""The value of a field that is not there. No predicate holds of it."""

ORDERS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}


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
        """Whether the predicate is `input == NAME` or `output == NAME`."""
        return not self.path and self.relation == "=="

    def holds(self, whole: object) -> bool:
        value = field_of(whole, self.path)
        return value is not MISSING and self.holds_of_field(value)

    def holds_of_field(self, value: object) -> bool:
        if self.relation == "==":
            return (matches if self.path else is_named)(value, self.constant)
        if self.relation == "in":
            return _has_member(value, self.constant)
        if self.relation in ORDERS:
            number = number_of(value)
            return number is not None and ORDERS[self.relation](number, number_of(self.constant))
        return bool(value)

    def __str__(self) -> str:
        subject, constant = ".".join((self.side, *self.path)), self.constant
        constant = constant if NUMBER.fullmatch(constant) else proposition_text(constant)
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
                value = next((value[key] for key in value if is_named(key, name)), MISSING)
        elif callable(value := getattr(value, name, MISSING)) and not isinstance(value, type):
            return MISSING  # such as the method `count` of every tuple and text
    return value


def valuations(predicates: Collection[Predicate]) -> list[frozenset[Predicate]]:
    """The sets of `predicates` that one value may satisfy, the empty one first.

    Only the constants that spell one value hold together. Other impossible sets are left in,
    which is sound: it only makes a proof that must hold for all outputs harder.
    """
    picks = product(*_choices(predicates))
    return [frozenset(predicate for chosen in pick for predicate in chosen) for pick in picks]


def count_valuations(predicates: Collection[Predicate]) -> int:
    return prod(map(len, _choices(predicates)))


def _choices(predicates: Collection[Predicate]) -> list[list[tuple[Predicate, ...]]]:
    """Independent choices, each between the tuples of predicates that hold together."""
    groups: dict[object, list[Predicate]] = {}
    for predicate in predicates:
        group = predicate.path if predicate.relation == "==" else predicate
        groups.setdefault(group, []).append(predicate)
    return [[(), *_together(tuple(group))] for group in groups.values()]


def _together(group: tuple[Predicate, ...]) -> list[tuple[Predicate, ...]]:
    """The subsets of `group`, which speaks of one field, that a value can satisfy."""
    if len(group) == 1:
        return [group]
    alike: dict[object, tuple[Predicate, ...]] = {}
    for each in group:
        alike[meaning_of(each.constant)] = (*alike.get(meaning_of(each.constant), ()), each)
    found = [*((each,) for each in group), *alike.values()]
    for member in (member for each in group for member in members_named(each.constant)):
        found.append(tuple(each for each in group if each.holds_of_field(member)))
    return list(filter(None, dict.fromkeys(found)))


def _has_member(value: Any, member: str) -> bool:
    """In a text, a member is a part that no letter, digit or underscore adjoins."""
    if isinstance(value, Flag):
        flags = type(value).__members__.values()
        return any(each in value and matches(each, member) for each in flags if each or not value)
    if isinstance(value, Enum) and matches(value, member):
        return True
    if isinstance(value, Collection) and not isinstance(value, str | bytes | Enum):
        return any(matches(each, member) for each in value)
    return re.search(rf"(?<!\w){re.escape(member)}(?!\w)", name_of(value)) is not None

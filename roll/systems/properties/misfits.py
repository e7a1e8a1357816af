"""Notices the comparisons that no output can satisfy, for a missing field or a value's type.

Python has no declared types to consult, so this goes by the values that a check sees.
"""

import re
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from datetime import date, time, timedelta
from enum import Enum, Flag
from typing import Any, cast

from roll.base.errors import suggestion
from roll.systems.properties.predicates import MISSING, ORDERS, Predicate, field_of
from roll.systems.properties.values import matches, name_of, number_of
from roll.words.spelling import quoted

_TIMES = (date, time, timedelta)
_NUMBERS = {"bool", "int", "float", "Decimal", "Fraction"}
_OTHER_NUMBER = re.compile(r"(?i)-?(inf|infinity|nan|\d+/\d+)")
_BRACKET = re.compile(r"[(\[{<]")


class Misfits:
    def __init__(self, predicates: Iterable[Predicate]) -> None:
        self._unfit: dict[Predicate, set[str]] = {each: set() for each in predicates}
        """For each predicate that no value has suited, the types that did not."""
        self._orders = [each for each in self._unfit if each.relation in ORDERS]
        self._times: dict[Predicate, set[str]] = {}
        """A time that is compared with a number is a slip even if other outputs have numbers."""
        self._missing = {each.path for each in self._unfit if each.path}
        self._fields: set[str] = set()
        """Those that outputs did have, to suggest in place of the missing ones."""

    def see(self, output: object) -> None:
        for predicate in self._orders:
            if isinstance(value := field_of(output, predicate.path), _TIMES):
                self._times[predicate] = {type(value).__name__}
        for predicate in list(self._unfit):
            if (value := field_of(output, predicate.path)) is MISSING:
                self._note_fields(output, predicate.path)
                continue
            self._missing.discard(predicate.path)
            for each, fits in _trials(predicate, value):
                if fits:
                    self._unfit.pop(predicate, None)
                    break
                if fits is not None:
                    self._unfit.get(predicate, set()).add(type(each).__name__)

    def causes(
        self, true: Collection[Predicate], has_text: Callable[[str], bool], *, is_sample: bool
    ) -> dict[Predicate, str]:
        """Why each misfit can never hold. The predicates `true` have held, if only in a journal.

        In a mere sample of the outputs, such as one replay, only the types of fields count.
        A system that answers with numbers may also answer with a word for which it `has_text`.
        """
        causes, missing = {}, self._missing - {each.path for each in true}
        unfit = {each: types for each, types in self._unfit.items() if each not in true}
        for predicate, types in (unfit | self._times).items():
            if types and types <= _NUMBERS and not predicate.path and has_text(predicate.constant):
                continue
            if predicate.path in missing:
                name = ".".join(predicate.path)
                hint = f"; {suggestion(name, self._fields)}" if self._fields else ""
                causes[predicate] = (
                    f"no output has had the field {quoted(name)}{hint} (for a key that is seldom "
                    "there, write `KEY in output`)"
                )
            elif types and not (is_sample and (not predicate.path or types == {"NoneType"})):
                causes[predicate] = (
                    f"`{predicate}` can never be true of a value of the type "
                    f"{' or '.join(sorted(types))}"
                    if predicate not in self._times
                    else f"`{predicate}` compares a {min(types)} with a number"
                )
        return causes

    def _note_fields(self, output: object, path: tuple[str, ...]) -> None:
        if path in self._missing:
            owner = field_of(output, path[:-1])
            names = map(name_of, owner if isinstance(owner, Mapping) else dir(owner))
            paths = ((*path[:-1], name) for name in names if not name.startswith("_"))
            self._fields.update(".".join(p) for p in paths if field_of(output, p) is not MISSING)


def _trials(predicate: Predicate, value: Any) -> Iterator[tuple[object, bool | None]]:
    """What `predicate` compares in `value`, and whether that suits it; None if it cannot tell."""
    relation = predicate.relation
    if not relation or predicate.holds_of_field(value):
        yield value, True
    elif relation in ORDERS:
        is_flag = isinstance(value, bool)
        yield (
            value,
            predicate.holds_of_field(not value) if is_flag else number_of(value) is not None,
        )
    elif relation == "==" or isinstance(value, Enum | int | float | None):
        yield value, _may_equal(value, predicate)
    elif isinstance(value, Collection) and not isinstance(value, str | bytes):
        yield from ((member, _may_equal(member, predicate)) for member in value)
    else:  # its text is searched
        yield value, not isinstance(value, _TIMES) and " at 0x" not in name_of(value)


def _may_equal(value: Any, predicate: Predicate) -> bool | None:
    constant, kind = predicate.constant, cast(Any, type(value))
    is_number = number_of(constant) is not None
    if value is None:  # no value, as from a system that starves its client
        return None
    if isinstance(value, Enum):
        fits = any(matches(member, constant) for member in kind.__members__.values())
        fits |= isinstance(value, Flag) and (is_number or "|" in constant)
    elif isinstance(value, bool):
        fits = matches(not value, constant)
    elif number_of(value) is not None and not isinstance(value, str | bytes):
        fits = is_number or bool(_OTHER_NUMBER.fullmatch(constant))
    elif isinstance(value, _TIMES):
        fits = bool(re.search(r"\d[-:]\d", constant))
    else:
        has_brackets = kind.__str__ is object.__str__ and _BRACKET.search(name_of(value))
        fits = not has_brackets or bool(_BRACKET.search(constant))
    if (
        fits
        or predicate.path
        or is_number
        or (isinstance(value, Enum) and not isinstance(value, Flag))
    ):
        return fits
    if kind.__name__ in _NUMBERS:
        return False
    # A field has one type, but many a system answers with a record or else a word such as "error".
    return False if predicate._replace(relation="in").holds_of_field(name_of(value)) else None

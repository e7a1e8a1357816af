"""Reads the data of the user's objects and classes without running any of their code."""

from contextlib import suppress
from enum import Enum, EnumType
from types import MemberDescriptorType
from typing import Any


def attributes_of(value: object) -> dict[str, Any]:
    """What `value` has in its `__dict__` and its slots, without Python's own bookkeeping."""
    found: dict[str, Any] = {}
    with suppress(AttributeError):
        found.update(object.__getattribute__(value, "__dict__"))
    for base in type(value).__mro__:
        for name, member in vars(base).items() if "__slots__" in vars(base) else ():
            if type(member) is MemberDescriptorType:
                with suppress(AttributeError):  # an empty slot
                    found[name] = member.__get__(value)
    is_enum = issubclass(type(value), Enum | EnumType)
    return {n: item for n, item in found.items() if not _is_bookkeeping(str(n), item, is_enum)}


def _is_bookkeeping(name: str, value: object, is_enum: bool) -> bool:
    """Whether the attribute is such as `__doc__`, or a cache of `abc` or `enum`."""
    if name.startswith("__") and name.endswith("__"):
        return not callable(value) or issubclass(type(value), type) or "__annotate" in name
    is_private = is_enum and name.startswith("_") and name.endswith("_")
    return name == "_abc_impl" or (is_private and name not in ("_value_", "_member_map_"))

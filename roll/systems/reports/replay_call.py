"""Spells the call of `roll.replay` that repeats a finding."""

import os
from ast import literal_eval
from collections.abc import Mapping, Sequence
from inspect import isclass, isfunction
from typing import NamedTuple

from roll.contracts.finding import Finding
from roll.systems.reports.folding import folded

_LONG_REPR = 200
"""A system whose `repr` has so many characters would bury the call, and is not written out."""


class ReplayCall(NamedTuple):
    """The texts of the first argument, and of those after the witness."""

    system: str = "system"
    options: tuple[str, ...] = ()

    @classmethod
    def like(cls, system: object, options: Mapping[str, object]) -> "ReplayCall":
        """With the system and the options that a check was given."""
        given = {name: value for name, value in options.items() if value}
        return cls(_system(system), tuple(f"{k}={_literal(v, k)}" for k, v in given.items()))

    def of(self, finding: Finding) -> str:
        assert finding.witness is not None
        witness = f"({', '.join(map(_list, finding.witness))})"
        arguments = [self.system, repr([finding.formula]), witness, *self.options]
        return f"roll.replay({', '.join(arguments)}).assert_holds()"


def _system(system: object) -> str:
    """How the user probably wrote it; else a placeholder."""
    if system is None or isinstance(system, str | os.PathLike):
        return _literal(system, "system")
    if isclass(system) or isfunction(system):
        return system.__name__ if system.__name__.isidentifier() else "system"
    if not (text := repr(system)).startswith("<") and len(text) < _LONG_REPR:
        return text
    return f"{type(system).__name__}()" if type(system).__init__ is object.__init__ else "system"


def _literal(value: object, placeholder: str) -> str:
    if isinstance(value, os.PathLike):
        value = os.fspath(value)
    text = repr(value)
    try:
        literal_eval(text)
    except (ValueError, SyntaxError):
        return placeholder
    return text


def _list(names: Sequence[str]) -> str:
    parts = (f"{list(block)!r}" + f" * {count}" * (count > 1) for block, count in folded(names))
    return " + ".join(parts) or "[]"

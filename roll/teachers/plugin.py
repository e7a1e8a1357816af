"""Registers the built-in teachers."""

from dataclasses import dataclass, field

from roll.plugin import Component, hookimpl
from roll.teachers.automaton import AutomatonOptions, from_file


@dataclass(frozen=True)
class FormulaOptions:
    formula: str = field(metadata={"help": "the LTL formula"})


@hookimpl
def roll_teachers() -> list[Component]:
    return [
        Component(
            "automaton", "the language of an automaton in a file", from_file, AutomatonOptions
        ),
        Component(
            "ltl",
            "the language of an LTL formula",
            "roll.teachers.formula:from_options",
            FormulaOptions,
        ),
    ]

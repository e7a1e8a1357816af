"""Registers the built-in teachers."""

from roll.plugin import Component, hookimpl
from roll.teachers.automaton import AutomatonOptions, from_file


@hookimpl
def roll_teachers() -> list[Component]:
    return [
        Component(
            "automaton", "the language of an automaton in a file", from_file, AutomatonOptions
        ),
    ]

"""Registers the built-in oracles."""

from functools import partial

from roll.base.errors import PluginError
from roll.contracts.component import Component, OracleSetup, hookimpl
from roll.contracts.protocols import Oracle
from roll.oracles.native import NativeOptions, NativeOracle
from roll.oracles.options import ExamplesOptions, ExploreOptions, PacOptions


def _teachers_own(setup: OracleSetup[None]) -> Oracle:
    if setup.oracle is None:
        raise PluginError("this teacher answers no equivalence queries")
    return setup.oracle


@hookimpl
def roll_oracles() -> list[Component]:
    return [
        Component("native", "complete inclusion checker in Python", NativeOracle, NativeOptions),
        Component(
            "quick",
            "the polynomial searches alone; unknown where they prove nothing",
            partial(NativeOracle, polynomial=True),
            NativeOptions,
        ),
        Component("teacher", "the teacher's own answers, where it gives any", _teachers_own),
        Component(
            "examples",
            "your file of words that must be in or out",
            "roll.oracles.examples:from_options",
            ExamplesOptions,
            ExamplesOptions.missing,
        ),
        Component(
            "explore",
            "tests derived from the hypothesis and the examples",
            "roll.oracles.explore:ExploreOracle",
            ExploreOptions,
        ),
        Component(
            "pac",
            "random words, as many as ε and δ need",
            "roll.oracles.pac:PacOracle",
            PacOptions,
        ),
    ]

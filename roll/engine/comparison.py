"""Inclusion and equivalence of two automata, decided by the configured oracles."""

from collections.abc import Callable
from contextlib import ExitStack
from typing import NamedTuple

from roll.automata import NBA
from roll.automata.operations import union
from roll.base.alarm import enforced
from roll.base.budget import Stopped
from roll.base.errors import RollError
from roll.config.configuration import Config
from roll.contracts.hypothesis import Hypothesis
from roll.contracts.protocols import Direction, Query
from roll.contracts.result import Stats
from roll.engine.session import open_session
from roll.teachers.automaton import AutomatonTeacher
from roll.words import Lasso

UNUSED_KEYS = ("teacher", "journal", "budget")
"""These belong to the configured teacher, which a comparison does not ask."""
Source = NBA | Callable[[], NBA]
"""An automaton, or a function that reads it within the time limit."""


class Comparison(NamedTuple):
    """The answer of `include` or `equiv`; as a condition, whether the relation holds.

    `holds` is None when it is undecided, and `reason` then says why. `witness` is a word in
    Spot's syntax that only the automaton called `accepted_by`, "a" or "b", accepts.
    """

    holds: bool | None
    witness: str | None = None
    accepted_by: str | None = None
    oracle: str = ""
    reason: str = ""

    def __bool__(self) -> bool:
        if self.holds is None:
            raise RollError(f"the comparison is undecided: {self.reason}")
        return self.holds


def compare(
    first: Source, second: Source, config: Config, warn: Callable[[str], None], *, both_ways: bool
) -> Comparison:
    """Whether the first language lies in the second, or with `both_ways` whether they are equal."""
    from roll.automata.align import align
    from roll.inclusion.shortening import ever_shorter

    directions = tuple(Direction) if both_ways else (Direction.HYPOTHESIS_IN_TARGET,)
    word: Lasso | None = None
    try:
        with ExitStack() as stack, enforced(config.general.timeout) as budget:
            given = (each if isinstance(each, NBA) else each() for each in (first, second))
            a, b = align(*given, limits=config.general.limits)
            _, chain = open_session(config, AutomatonTeacher(b), "automaton", Stats(), warn, stack)
            oracle, verdict = chain.check(Query(Hypothesis(a), directions, budget))
            if verdict.counterexample and not both_ways and verdict.counterexample in b:
                # This oracle ignores directions, and a ⊆ b is the same as a ∪ b = b.
                oracle, verdict = chain.check(Query(Hypothesis(union(a, b)), directions, budget))
            if verdict.counterexample is not None:
                side = "b" if both_ways and verdict.counterexample in b else "a"
                word = verdict.counterexample.canonical()
                for shorter in ever_shorter(word, *((a, b) if side == "a" else (b, a))):
                    word = shorter
    except Stopped as stop:
        if word is None:
            return Comparison(None, reason=str(stop))
    if word is not None:
        return Comparison(False, a.alphabet.format(word), side, oracle)
    if verdict.kind == "exact" and a.some_word() is None:
        who = "neither automaton accepts an" if both_ways else "the first automaton accepts no"
        warn(
            f"{who} infinite word, so this says little; automata for finite words are read as "
            "Büchi automata too"
        )
    return Comparison(verdict.kind == "exact" or None, oracle=oracle, reason=verdict.reason)

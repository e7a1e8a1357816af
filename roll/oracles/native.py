"""The oracles `native` and `quick`, which compare a hypothesis with the teacher's automaton.

A hypothesis that is a family is searched as it is (see `roll.equivalence`), so no Büchi automaton
is built before the last round. For a learner that takes batches, the transition check comes first.
When that finds nothing, the exact searches give a counterexample for each anchor that has one. Any
other hypothesis goes to the general inclusion check of `roll.inclusion`.

`quick` runs the transition check and the polynomial searches alone. For `roll complement` the
teacher's automaton is known as the complement, which swaps the easy and the hard direction.
"""

from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice

from roll.automata import DFA
from roll.contracts.batches import BatchHypothesis
from roll.contracts.component import OracleSetup
from roll.contracts.hypothesis import Hypothesis, family_of
from roll.contracts.protocols import Direction, Query, Verdict
from roll.equivalence.target import Target
from roll.families import FDFA
from roll.families.muller import MullerFDFA
from roll.inclusion import checker
from roll.oracles.inclusion import NO_AUTOMATON, obligation
from roll.oracles.search import misjudges
from roll.words import Lasso

Answer = list[Lasso] | bool
"""Counterexamples; else whether the direction is proved."""


@dataclass(frozen=True)
class NativeOptions:
    structural: bool = field(
        default=True, metadata={"help": "search the hypothesis's FDFA when it has one"}
    )
    timeout: float | None = field(
        default=None, metadata={"help": "seconds for one query", "above": 0}
    )


class NativeOracle:
    """Exact. If `polynomial`, it runs those searches alone, and may not know."""

    complete = True
    """It finds every mistake, so a learner may guess transitions. `quick` claims this too, since
    the loop starts afresh if only tests are left to confirm the hypothesis."""

    def __init__(self, setup: OracleSetup[NativeOptions], *, polynomial: bool = False) -> None:
        self._setup, self._polynomial = setup, polynomial
        self._checked: DFA | None = None

    def check(self, query: Query) -> Verdict:
        if self._setup.automaton is None and self._setup.complement is None:
            return NO_AUTOMATON
        hypothesis = query.hypothesis
        family = family_of(hypothesis) if self._setup.options.structural else None
        if family and (words := self._wrong_transitions(hypothesis, family)):
            return Verdict.refuted(words[0], others=words[1:])
        proved = []
        # The direction that is always polynomial goes first.
        hard = Direction.HYPOTHESIS_IN_TARGET
        if self._setup.automaton is None:
            hard = Direction.TARGET_IN_HYPOTHESIS
        for direction in sorted(query.open, key=lambda direction: direction is hard):
            if family is None:
                answer = self._on_automaton(hypothesis, direction)
            else:
                answer = self._on_family(hypothesis, family, direction)
            if isinstance(answer, list):
                return Verdict.refuted(answer[0], others=answer[1:])
            if answer:
                proved.append(direction)
        if len(proved) == len(query.open):
            return Verdict.exact()
        return Verdict.unknown("the polynomial searches prove nothing more", proved=proved)

    def _wrong_transitions(self, hypothesis: Hypothesis, family: FDFA) -> list[Lasso]:
        """A counterexample, and a word for each wrong leading transition that the check finds."""
        if not isinstance(hypothesis, BatchHypothesis) or family.leading is self._checked:
            return []
        if isinstance(family, MullerFDFA):  # it only unfolds a leading automaton that was checked
            return []
        learned = family.leading, hypothesis.words, hypothesis.experiments
        for side, check in self._target.transition_checks.items():
            if pairs := check.mistakes(*learned):
                # The family treats the words of a pair alike, so it is wrong on one of them.
                word, twin = pairs[0]
                wrong = misjudges(family, word, check.accepts(word) == side)
                return [word if wrong else twin, *(word for word, _ in pairs)]
        self._checked = family.leading
        return []

    def _on_family(self, hypothesis: Hypothesis, family: FDFA, direction: Direction) -> Answer:
        """Look for wrong verdicts: among the accepted decompositions, or the rejected ones."""
        verdict = direction is Direction.HYPOTHESIS_IN_TARGET
        batch = isinstance(hypothesis, BatchHypothesis)
        # A verdict is wrong on a word inside the opposite side, or outside the agreeing one.
        opposite = self._target.searches.get(not verdict)
        agreeing = self._target.searches.get(verdict)
        if opposite is not None:
            # The reduction is sure to find the regions of a language only in a family that is right
            # on every rotation of a loop. That costs queries, and pays with many priorities.
            every = batch and self._target.was_converted
            words = opposite.intersection_witnesses(family, verdict, every_rotation=every)
        elif agreeing is not None and not self._polynomial:
            words = agreeing.inclusion_counterexamples(family, verdict)
        else:
            return False
        found = list(islice(words, None if batch else 1))
        if not found and verdict and hypothesis.approximation == "over":
            return self._on_automaton(hypothesis, direction)
        return found or True

    def _on_automaton(self, hypothesis: Hypothesis, direction: Direction) -> Answer:
        """Check one inclusion on the Büchi automaton of the hypothesis."""
        target, complement = self._setup.automaton, self._setup.complement
        if complement is not None and direction is Direction.HYPOTHESIS_IN_TARGET:
            target = None  # emptiness of a product is cheaper than inclusion
        a, b = obligation(direction, hypothesis, target, complement)
        if self._polynomial:
            answer = checker.polynomial(a, b, self._setup.seed)
        else:
            answer = checker.counterexample(a, b, self._setup.seed) or True
        return [answer] if isinstance(answer, Lasso) else answer

    @cached_property
    def _target(self) -> Target:
        given = {True: self._setup.automaton, False: self._setup.complement}
        return Target({side: known for side, known in given.items() if known is not None})

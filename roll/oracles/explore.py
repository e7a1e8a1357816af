"""The oracle `explore`: tests that the shape of the hypothesis suggests.

A wrong hypothesis lacks a state or misjudges a loop, and uniformly random words seldom get there.
As in conformance testing of Mealy machines, the tests here reach each state and transition, and go
on with words that tell states apart. The families of `suites` take turns, so that none starves
another. Passing guarantees nothing about other words, so the verdict is `probable`.
"""

from collections import deque
from collections.abc import Iterable, Iterator
from functools import cache
from itertools import chain, compress, islice
from operator import ne

from roll.base.budget import checkpoint
from roll.contracts.batches import BatchHypothesis
from roll.contracts.component import OracleSetup
from roll.contracts.protocols import Query, Verdict
from roll.oracles.hypothesis_graph import HypothesisGraph
from roll.oracles.options import ExploreOptions
from roll.oracles.search import fails, find_errors, length, refutation
from roll.oracles.suites import detours, suites
from roll.oracles.walks import Chance
from roll.words import Lasso

_MOST_REPEATS = 100
"""A suite that repeats so many tests in a row has run dry."""
_FULL_TRANSITIONS, _FURTHER_SHARE = 200, 0.15
"""So many transitions count in full, and each further one at this share. In a large hypothesis
the tests are long, and each takes many transitions."""
_TWINS_A_TRANSITION = 2
"""More find the rare wrong transitions earlier, but are spent again after each new state."""
_PATIENCE = 3
"""A hypothesis must pass so many times the tests that the rarest mistake so far has taken."""


class ExploreOracle:
    """Also tests the neighbours of `examples`."""

    def __init__(self, setup: OracleSetup[ExploreOptions], examples: Iterable[Lasso] = ()) -> None:
        self._setup, self._chance = setup, Chance(f"explore {setup.seed}")
        self._known = list(examples)
        """The examples, and a counterexample of each round."""
        self._example_letters = min(sum(map(length, self._known)), _FULL_TRANSITIONS)
        """Each is a transition of the target, and gets as many tests as one of the hypothesis."""
        self._failed: list[Lasso] = []
        """All tests that a hypothesis has failed."""
        self._longest_search = 0
        self._checked: tuple[Lasso, ...] = ()
        """The experiments of the latest leading automaton in which twins have shown no mistake."""

    def check(self, query: Query) -> Verdict:
        member, options, hypothesis = self._setup.member, self._setup.options, query.hypothesis
        graph = cache(lambda: HypothesisGraph(hypothesis))
        transitions = sum(hypothesis.sizes) * len(hypothesis.alphabet)
        full = min(transitions, _FULL_TRANSITIONS)
        size = full + int(_FURTHER_SHARE * (transitions - full))
        most = options.tests + options.tests_per_transition * (size + self._example_letters)
        if isinstance(hypothesis, BatchHypothesis) and hypothesis.experiments != self._checked:
            if pairs := self._wrong_transitions(graph(), most):
                wrong = next(word for word in pairs if fails(hypothesis, word, member(word)))
                return Verdict.refuted(wrong, others=pairs)
            self._checked = hypothesis.experiments
        # A learner uses only a part of a batch. The rest costs no query.
        if failed := find_errors(self._failed, member, hypothesis, len(self._failed)):
            return refutation(hypothesis, failed)
        seen: dict[Lasso, int] = {}
        tests = _in_turn(suites(graph(), self._chance, self._known[::-1]), seen)
        tests = islice(tests, max(most, _PATIENCE * self._longest_search))
        if not (failed := find_errors(tests, member, hypothesis, size)):
            count = f"{len(seen):,} test{'s' * (len(seen) != 1)}"
            return Verdict.probable(f"passes {count} of its structure")
        self._longest_search = max(self._longest_search, min(seen[word] for word in failed))
        self._known.append(failed[0])
        self._failed += failed
        return refutation(hypothesis, failed)

    def _wrong_transitions(self, graph: HypothesisGraph, most: int) -> list[Lasso]:
        """Twins that the teacher tells apart, among fewer than `most` tests.

        They come first, since a new leading state voids what was learned about the loops.
        """
        transitions = (len(graph.experiments) + 1) * graph.letters
        twins = islice(
            detours(graph, self._chance), min(_TWINS_A_TRANSITION * transitions, most // 2)
        )
        while batch := list(islice(twins, 1 + transitions // 4)):
            answers = (self._setup.member.batch(side) for side in zip(*batch, strict=True))
            if wrong := list(compress(batch, map(ne, *answers))):
                return sorted(chain.from_iterable(wrong), key=length)
        return []


def _in_turn(sources: Iterable[Iterator[Lasso]], seen: dict[Lasso, int]) -> Iterator[Lasso]:
    """A new word from each source after the other, numbered in `seen`.

    A source that repeats a word loses its turn, so one with few words takes little time.
    """
    queue = deque((source, 0) for source in sources)
    while queue:
        checkpoint()
        source, repeats = queue.popleft()
        if (test := next(source, None)) is None or repeats == _MOST_REPEATS:
            continue
        is_new = (word := test.canonical()) not in seen
        queue.append((source, 0 if is_new else repeats + 1))
        if is_new:
            seen[word] = len(seen)
            yield word

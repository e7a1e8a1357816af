"""The oracle `explore`: tests that the shape of the hypothesis suggests.

A wrong hypothesis lacks a state or misjudges a loop, and uniformly random words seldom get there.
As in conformance testing of Mealy machines, the tests here reach each state and transition, and go
on with words that tell states apart. The families of `suites` take turns, and one that has lately
found mistakes gets more. Passing proves nothing about other words, so the verdict is `probable`.
"""

from collections import Counter, deque
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice

from roll.base.budget import checkpoint
from roll.contracts.component import OracleSetup
from roll.contracts.protocols import Query, Verdict
from roll.oracles.hypothesis_graph import HypothesisGraph
from roll.oracles.options import ExploreOptions
from roll.oracles.search import find_errors, refutation
from roll.oracles.suites import suites
from roll.oracles.walks import Chance
from roll.words import Lasso

_MOST_REPEATS = 100
"""A suite that repeats so many tests in a row has run dry."""
_FULL_TRANSITIONS, _FURTHER_SHARE = 300, 0.1
"""So many transitions count in full, and each further one at this share. In a large hypothesis
the tests are long, and each takes many transitions."""
_PATIENCE = 3
"""A hypothesis must pass so many times the tests that the rarest mistake so far has taken."""
_REWARDED_ROUNDS = 8
"""The suite that refutes a hypothesis has a further turn for so many rounds."""


class ExploreOracle:
    """Also tests the neighbours of `examples`."""

    def __init__(self, setup: OracleSetup[ExploreOptions], examples: Iterable[Lasso] = ()) -> None:
        self._setup, self._chance = setup, Chance(f"explore {setup.seed}")
        self._known = list(examples)
        """The examples, and a counterexample of each round."""
        self._failed: list[Lasso] = []
        """All tests that a hypothesis has failed."""
        self._rewarded = deque[int](maxlen=_REWARDED_ROUNDS)
        self._longest_search = 0

    def check(self, query: Query) -> Verdict:
        member, options, hypothesis = self._setup.member, self._setup.options, query.hypothesis
        # A learner uses only a part of a batch. The rest costs no query.
        if failed := find_errors(self._failed, member, hypothesis, len(self._failed)):
            return refutation(query.hypothesis, failed)
        graph = HypothesisGraph(hypothesis)
        full = min(transitions := sum(hypothesis.sizes) * graph.letters, _FULL_TRANSITIONS)
        size = full + int(_FURTHER_SHARE * (transitions - full))
        most = options.tests + options.tests_per_transition * size
        sources, origins = suites(graph, self._chance, self._known[::-1]), dict[Lasso, int]()
        tests = _in_turn(sources, [*range(len(sources)), *self._rewarded], origins)
        tests = islice(tests, max(most, _PATIENCE * self._longest_search))
        failed = find_errors(tests, member, hypothesis, size)
        if not failed:
            count = f"{len(origins):,} test{'s' * (len(origins) != 1)}"
            return Verdict.probable(f"passes {count} of its structure")
        search = min(map(list(origins).index, failed))
        self._longest_search = max(self._longest_search, search)
        [(best, _)] = Counter(map(origins.__getitem__, failed)).most_common(1)
        self._rewarded.append(best)
        self._known.append(failed[0])
        self._failed += failed
        return refutation(query.hypothesis, failed)


def _in_turn(
    sources: Sequence[Iterator[Lasso]], turns: Iterable[int], origins: dict[Lasso, int]
) -> Iterator[Lasso]:
    """A word from the source of each turn, round and round. `origins` notes where each is from.

    A source that repeats a word loses its turn, so one with few words takes little time.
    """
    queue = deque((turn, 0) for turn in turns)
    while queue:
        checkpoint()
        turn, repeats = queue.popleft()
        if (test := next(sources[turn], None)) is None or repeats == _MOST_REPEATS:
            continue
        is_new = (word := test.canonical()) not in origins
        queue.append((turn, 0 if is_new else repeats + 1))
        if is_new:
            origins[word] = turn
            yield word

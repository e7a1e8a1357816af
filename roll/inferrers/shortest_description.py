"""The inferrer `sat`: the automaton with the shortest description that agrees with a sample.

A prefix tree gives a first answer. Then, for each number of states, a SAT solver is asked for an
automaton that is shorter than the best so far. It starts with no example, and gets those that its
proposals are wrong on, as in [BH12]; few are ever needed. An answer is taken only if it agrees with
all examples, so the search may stop at any time.

No one can tell which size will pay, so the searches take turns with each other and with state
merging, with an effort that doubles each round. Beyond a few states only merging gets anywhere. It
tries a parity condition too, since not every language has a deterministic Büchi automaton.
"""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import count, takewhile, zip_longest

from roll.automata import NBA
from roll.automata.sample import Sample, judge
from roll.base.work import TooLargeError, Unfinished, Work, within
from roll.contracts.inference import InferrerSetup
from roll.inferrers.state_merging import StateMerger
from roll.inferrers.symbolic import SymbolicNBA, state_weight
from roll.inferrers.unknown_labels import SymbolicCandidate
from roll.words import Lasso

_FIRST_EFFORT = 1_000_000
"""Propagations for each search in the first round: a fraction of a second, and mostly enough."""
_EXTRA_EFFORT = 30_000_000
"""After an answer of the solver, the search goes on for as long as that took, and this besides."""
_FIRST_SIZES = 3
"""The open sizes that the first round tries. More would thin out the effort for the likely ones."""
_BUCHI_SHARE, _PARITY_SHARE = 8, 2
"""Merging gets the effort of so many sizes. It ends by itself and the solver may not, so it leads:
a time limit should seldom cut off the answer that the inferrer `merge` would have given."""
_MISTAKES_AT_ONCE = 4
"""The examples that are added for one proposal. A larger number saves calls of the solver, but adds
clauses that the first example would have made needless."""
_LOOSE_BOUND = 20
"""A bound of so many literals an edge excludes little, and is not worth a counter's clauses."""
_PROPOSAL_WORK, _WORD_WORK, _LETTER_WORK = 5000, 50, 5
"""What trying a proposal on the examples counts as, in propagations."""


def infer(setup: InferrerSetup[None]) -> Iterator[NBA]:
    search = _Search(setup.sample)
    for symbolic in search.best.improvements(search.work()):
        yield symbolic.automaton(setup.sample)


class _Search:
    """Each number of states has a solver of its own, so that a hard one holds up no other."""

    def __init__(self, sample: Sample) -> None:
        self._sample, self._merger = sample, StateMerger(sample)
        self.best = self._merger.best
        self._done, self._limit = 0, float("inf")
        self._searches: dict[object, Work[None]] = {}
        self._examples = [
            (word, member)
            for pair in zip_longest(sample.positive, sample.negative)
            for word, member in zip(pair, (True, False), strict=True)
            if word
        ]
        """Positive and negative ones in turn, so that the first mistakes are of both kinds."""

    def work(self) -> Iterator[int]:
        return takewhile(lambda _: self._done <= self._limit, self._rounds())

    def _rounds(self) -> Work[None]:
        """Each round doubles the effort for the least open sizes, and every other adds a size."""
        for round in count():
            effort, open_sizes = _FIRST_EFFORT << round, 0
            for size in count(1):
                if open_sizes == _FIRST_SIZES + round // 2 or self._allowance(size) < 0:
                    break
                open_sizes += yield from self._continue(size, partial(self._improve, size), effort)
            merging = False
            for parity, share in (False, _BUCHI_SHARE), (True, _PARITY_SHARE):
                start = partial(self._merger.search, parity=parity)
                merging |= yield from self._continue(("merge", parity), start, share * effort)
            if not merging and not open_sizes:
                return

    def _continue(self, key: object, start: Callable[[], Work[None]], effort: int) -> Work[bool]:
        """Start or resume the search `key`, and say whether it has more to do after `effort`."""
        try:
            yield from within(effort, self._searches.setdefault(key, start()))
        except Unfinished:
            return True
        except TooLargeError:
            pass
        return False

    def _allowance(self, size: int) -> int:
        """What an automaton of `size` states may cost beside them, and still be an improvement."""
        return self.best.length - 1 - state_weight(self._sample) * size

    def _improve(self, size: int) -> Work[None]:
        for plain in (True, False):
            for done in self._descend(size, plain, self.best.length):
                self._done += done
                yield done

    def _descend(self, size: int, plain: bool, most: int) -> Work[None]:
        """Ask for ever shorter automata, and add the examples that a proposal gets wrong."""
        unknown, fitted = SymbolicCandidate(self._sample, size, plain=plain), False
        solver = unknown.solver
        more_than: list[int] = []
        while (bound := min(most, self._allowance(size))) >= 0:
            if not more_than and (fitted or bound < _LOOSE_BOUND * size * size):
                more_than = solver.counter(unknown.costs, bound)
            at_most = [-more_than[bound]] if bound < len(more_than) else []
            if not (yield from solver.solve(at_most)):
                return
            symbolic, length = unknown.symbolic()
            wrong, work = self._mistakes(symbolic)
            for word, member in wrong:
                unknown.candidate.require(word, member)
            fitted = not wrong
            if fitted and self.best.offer(symbolic, length):
                self._limit = 2 * self._done + _EXTRA_EFFORT
            yield work

    def _mistakes(self, symbolic: SymbolicNBA) -> tuple[list[tuple[Lasso, bool]], int]:
        """The first examples that `symbolic` gets wrong, and the work of finding them."""
        accepts = judge(symbolic.automaton(self._sample), self._sample)
        wrong, work = [], _PROPOSAL_WORK
        for word, member in self._examples:
            work += _WORD_WORK + _LETTER_WORK * (len(word.prefix) + len(word.period))
            if accepts(word) != member:
                wrong.append((word, member))
                if len(wrong) == _MISTAKES_AT_ONCE:
                    break
        return wrong, work

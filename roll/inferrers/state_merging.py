"""The inferrer `merge`: a deterministic automaton, grown one transition at a time.

This is Sprout [BL21], which extends RPNI to infinite words. The transition that most examples wait
for goes to an old state with which the sample stays consistent, or to a new one. One wrong choice
is paid for with ever more states, and often shows only many choices later. So a beam search keeps
the automata under which the fewest runs still wait, and is repeated with wider beams.
"""

from collections.abc import Iterator

from roll.automata import NBA
from roll.automata.sample import Sample
from roll.base.budget import checkpoint
from roll.base.work import Work
from roll.contracts.inference import InferrerSetup
from roll.inferrers.completion import completed
from roll.inferrers.decision_trees import by_name, by_tree
from roll.inferrers.partial_runs import NumberedSuffixes, PartialRuns
from roll.inferrers.symbolic import Shortest, SymbolicNBA, state_weight
from roll.words import Lasso

_WIDENING, _PATIENCE = 4, 2
"""Each beam is so many times wider than the last, until so many in a row have gained nothing."""
_LEAST_STEPS, _STEPS_A_LETTER = 100_000, 12
"""The steps of runs for one automaton of a beam. One that is right reads each letter of the sample
about three times, so one that needs this many has gone astray, and trees complete it."""
_MOST_AUTOMATA = 16
"""All beams together get the steps of so many automata: some seconds for a thousand examples."""
_EXAMPLES_A_TRANSITION = 4
"""With fewer, an automaton learns the sample by heart, and a wide beam is not worth its time."""
_STEP_WORK = 4
"""A step in the solver's propagations, so that the inferrer `sat` can share its time fairly."""


def infer(setup: InferrerSetup[None]) -> Iterator[NBA]:
    merger = StateMerger(setup.sample)
    for symbolic in merger.best.improvements(merger.search(parity=False)):
        yield symbolic.automaton(setup.sample)


def _with_valuations(sample: Sample) -> dict[Lasso, bool]:
    """The examples with their verdicts, each letter replaced by the mask of its true names."""
    valuation, examples = sample.valuations.__getitem__, {}
    for member, words in (True, sample.positive), (False, sample.negative):
        for prefix, period in words:
            checkpoint()
            word = Lasso(tuple(map(valuation, prefix)), tuple(map(valuation, period)))
            examples[word.canonical()] = member
    return examples


class StateMerger:
    """Its `best` automaton is at first a prefix tree. Other searches may improve that too."""

    def __init__(self, sample: Sample) -> None:
        examples = _with_valuations(sample)
        self._sample, self._suffixes = sample, NumberedSuffixes(examples)
        letters = sum(len(prefix) + len(period) for prefix, period in examples)
        self._steps = _LEAST_STEPS + _STEPS_A_LETTER * letters
        self.best = Shortest(*self._completed(PartialRuns(self._suffixes, parity=False)))

    def search(self, *, parity: bool) -> Work[None]:
        """Try ever wider beams. With a `parity` condition the result may be nondeterministic."""
        left, width, failures = _MOST_AUTOMATA * self._steps, 1, 0
        while left > 0 and failures < _PATIENCE:
            runs, steps = yield from self._beam(parity, width, min(width * self._steps, left))
            failures = 0 if runs and self.best.offer(*self._completed(runs)) else failures + 1
            left, width = left - steps, width * _WIDENING

    def _beam(self, parity: bool, width: int, effort: int) -> Work[tuple[PartialRuns | None, int]]:
        """The likeliest automaton once it is complete or `effort` is spent, and the steps taken."""
        beam, steps = [PartialRuns(self._suffixes, parity=parity)], 0
        while beam[0].waiting and steps < effort:
            most = (self.best.length - 1) // state_weight(self._sample)
            options = []
            for runs in (runs for runs in beam if runs.states <= most):
                transition, before = runs.busiest(), runs.steps
                trials = (runs.trial(transition, q) for q in range(min(runs.states + 1, most)))
                options += [(runs, extension) for extension in trials if extension]
                steps += runs.steps - before
                yield _STEP_WORK * (runs.steps - before)
            by_heart = _EXAMPLES_A_TRANSITION * len(beam[0].edges) > len(self._suffixes.whole)
            if not options or (by_heart and width > 1):
                return None, steps
            options.sort(key=lambda option: option[1].unexplained)
            beam = [(old.copy() if width > 1 else old).extend(new) for old, new in options[:width]]
        return beam[0], steps

    def _completed(self, runs: PartialRuns) -> tuple[SymbolicNBA, int]:
        symbolic = completed(runs, self._suffixes, by_name if self._sample.named else by_tree)
        return symbolic, symbolic.length(self._sample)

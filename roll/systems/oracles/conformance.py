"""The oracle `conformance`: tests the hypothesis against the system with random walks.

No finite set of tests can show that a black box has no further states, so this only decides when
to stop. The hypothesis has passed when it has stood for as many steps of tests as learning it
took, when each transition has had its share, and when each input was repeated for long.
"""

from collections.abc import Iterator
from math import sqrt

from roll.automata.walks import Walks
from roll.systems.contracts import MealyOracleSetup
from roll.systems.hypothesis import MealyHypothesis
from roll.words import Word

_FEWEST_STEPS = 10_000
"""The fewest steps of tests, even for a tiny model: a fraction of a second for a Python object."""
_STEPS_PER_TRANSITION = 40
"""Each transition is owed so many steps of tests, times the square root of the number of states,
since a larger machine has longer ways. A queue's or a lock's model then passes in seconds."""
_BUDGET_PARTS = 4
"""Under a budget, the tests of a tiny model take one of so many parts, its last repeats half."""
_STEPS_PER_REPEAT = 30
"""A test may repeat a word for one step in so many of those spent, so early ones stay cheap."""


class Conformance:
    model = "partial"

    def __init__(self, setup: MealyOracleSetup[None]) -> None:
        self._setup = setup
        self._hypothesis: MealyHypothesis | None = None
        self._entered = 0

    def tests(self, hypothesis: MealyHypothesis) -> Iterator[Word]:
        setup, inputs = self._setup, range(len(self._setup.inputs))
        walks, repeats = self._walks_on(hypothesis), setup.patience
        fewest = setup.effort * _FEWEST_STEPS
        if setup.budget is not None:
            fewest = min(fewest, max(setup.effort, 1) * setup.budget / _BUDGET_PARTS)
            repeats = min(repeats, setup.budget // (2 * _BUDGET_PARTS * len(inputs)))
        owed = _STEPS_PER_TRANSITION * len(hypothesis.transitions) * sqrt(len(hypothesis.rows))
        needed = max(fewest, setup.effort * max(setup.system.steps, owed))
        while not hypothesis.is_closed or hypothesis.passed < needed:
            steps = setup.system.steps + hypothesis.passed
            longest = min(setup.patience, steps // _STEPS_PER_REPEAT)
            state, word = walks.next(longest, hypothesis.experiments)
            yield hypothesis.access[state] + word
        for letter in inputs:
            yield (letter,) * repeats

    def _walks_on(self, hypothesis: MealyHypothesis) -> Walks:
        """A hypothesis that has only grown keeps the turns of its transitions."""
        if hypothesis is not self._hypothesis:
            setup, self._hypothesis, self._entered = self._setup, hypothesis, 0
            self._walks = Walks(hypothesis.rows, len(setup.inputs), setup.seed)
        for transition in hypothesis.transitions[self._entered :]:
            self._walks.enter(*transition)
        self._entered = len(hypothesis.transitions)
        self._walks.refresh()
        return self._walks

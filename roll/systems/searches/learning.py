"""Keeps a learner's hypothesis consistent with every run of the system, whoever asked for it.

Oracles and replays share one observation tree with the learner. A run in that tree which the
hypothesis gets wrong is a counterexample that has been paid for already, so it is given to the
learner too. The learner is a plugin, so its faults are reported as a `PluginError`.
"""

import math
from collections import Counter
from collections.abc import Hashable
from typing import Any

from roll.base.errors import PluginError
from roll.config.life_cycle import blamed
from roll.systems.contracts import NOT_SENT, MealyLearnerSetup
from roll.systems.devices.observation_tree import ROOT
from roll.systems.devices.observations import Observations
from roll.systems.hypothesis import MealyHypothesis
from roll.systems.properties.guard import Guard
from roll.systems.reports.mealy import Mealy
from roll.systems.reports.spelling import listed
from roll.systems.searches.components import Composition
from roll.systems.searches.violations import Violations
from roll.words import Word

_GROWTH = 1.06
"""All runs are compared with the hypothesis again when the steps have grown by this factor. So the
comparisons together read the tree about 1 / 0.06 ≈ 17 times. A larger factor saves time, and leaves
errors unnoticed for longer."""
_MOST_STALLS = 20
"""The refinements that may neither add a transition nor get further in the counterexample, before
the learner is reported as faulty."""


class Learning:
    def __init__(
        self, composition: Composition, observations: Observations, violations: Violations
    ) -> None:
        self._composition, self._choice = composition, composition.learner
        self._observations, self._violations = observations, violations
        self.hypothesis = MealyHypothesis()
        self._learner: Any = None
        self._novel_seen = 0
        """How many of `Observations.novel` were looked at."""
        self._next_comparison = 0.0
        """The effort at which all runs are next compared with the hypothesis."""

    @property
    def version(self) -> Hashable:
        """A value that differs after each change of the hypothesis."""
        return self.hypothesis, self.hypothesis.changes

    def start(self, setup: MealyLearnerSetup[Any]) -> None:
        self._learner = self._composition.new_learner(setup)
        self._fetch()

    def advance(self) -> None:
        """Let the learner ask a few more queries. If it has none, its hypothesis is closed."""
        advance = getattr(self._learner, "advance", None)
        with blamed("learner", self._choice.name):
            has_asked = advance is not None and advance()
        if has_asked:
            self._fetch()
        self.hypothesis.is_closed = not has_asked

    def test(self, word: Word) -> tuple[int, bool]:
        """Run `word`, and refine if the answer differs. Gives its steps, and whether it agreed."""
        expected = self.hypothesis.outputs(word)
        outputs = self._observations.ask(word, expected).outputs
        agrees = outputs[: len(expected)] == expected
        if not agrees:
            self.refine(word[: len(outputs)])
        return len(outputs), agrees

    def refine(self, word: Word) -> None:
        """Refine until the hypothesis answers `word`, which was run before, as the system did."""
        self._violations.notice(word)
        outputs = self._observations.ask(word).outputs
        stalls: Counter[Hashable] = Counter()
        while (guess := self.hypothesis.outputs(word[: len(outputs)])) != outputs:
            pairs = enumerate(zip(guess, outputs, strict=False))
            wrong = next((at for at, (ours, real) in pairs if ours != real), len(guess))
            stalls[situation := (wrong, len(self.hypothesis.transitions))] += 1
            if stalls[situation] > _MOST_STALLS:
                inputs = listed(self._observations.runner.alphabet.names(word[: wrong + 1]))
                raise self._fault(f"makes no progress on the counterexample {inputs}")
            with blamed("learner", self._choice.name):
                self._learner.refine(word[: wrong + 1])
            self._fetch()

    def catch_up(self, longest: float | None = None) -> None:
        """Take in what others' queries have shown. That costs no step until it finds an error.

        With `longest`, longer runs wait, and all runs are compared only now and then.
        """
        observations, tree = self._observations, self._observations.tree
        most = math.inf if longest is None else longest
        # The slice leaves out the new outputs that refining finds: a counter gives them for ever.
        for node in observations.novel[self._novel_seen :]:
            self._novel_seen += 1
            if tree.is_within(node, most):
                self.refine(tree.trace(tree.path(node))[0])
        if longest is None or observations.effort >= self._next_comparison:
            for word in self.errors(most):
                self.refine(word)
            self._next_comparison = observations.effort * _GROWTH + 1

    def errors(self, longest: float = math.inf) -> list[Word]:
        """The observed runs on whose last step the hypothesis first errs, shortest first."""
        tree, rows, ends = self._observations.tree, self.hypothesis.rows, self.hypothesis.ends
        states = [-1] * len(tree)  # the hypothesis's state at each node; -1 where it has none
        states[ROOT] = 0
        wrong = []
        for node in self._observations.visited:
            parent, letter = tree.origin(node)
            if (state := states[parent]) >= 0:
                output, target = rows[state].get(letter) or (ends[state].get(letter), -1)
                if output == tree.outputs[node]:
                    states[node] = target
                elif output is not None and tree.is_within(node, longest):
                    wrong.append(node)
        return sorted((tree.trace(tree.path(node))[0] for node in wrong), key=len)

    def _fetch(self) -> None:
        """Take the learner's current hypothesis."""
        with blamed("learner", self._choice.name):
            model = self._learner.hypothesis()
            if isinstance(model, Mealy):
                runner = self._observations.runner
                model = within_assumptions(model, runner.guard, len(runner.alphabet))
        if not isinstance(model, MealyHypothesis):
            raise self._fault(f"proposed {model!r:.200}, which is no Mealy machine")
        self.hypothesis, model.is_closed = model, False

    def _fault(self, what: str) -> PluginError:
        return PluginError(f'the learner "{self._choice.name}" {what}')


def within_assumptions(model: Mealy, guard: Guard, inputs: int) -> MealyHypothesis:
    """The product of `model` with the guard, so that a learner need not know of assumptions."""
    hypothesis, order = MealyHypothesis(), [(0, guard.start)]
    numbers = {order[0]: 0}
    for source, (state, context) in enumerate(order):
        for letter in range(inputs):
            if not guard.allows(context, letter):
                hypothesis.ends[source][letter] = None
            elif letter in model.rows[state]:
                output, target = model.rows[state][letter]
                if output == NOT_SENT or (after := guard.after(context, letter, output)) is None:
                    hypothesis.ends[source][letter] = output
                    continue
                if (target, after) not in numbers:
                    numbers[target, after] = hypothesis.add_state(
                        (*hypothesis.access[source], letter)
                    )
                    order.append((target, after))
                hypothesis.connect(source, letter, output, numbers[target, after])
    return hypothesis

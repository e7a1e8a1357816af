"""The loop of black-box checking [PVY99]: a learner proposes, and oracles object.

Two sides share the steps: the learner with the oracles that test its hypothesis, and the oracles
that need no model. A learner may never return from one call, so the second side also takes its
turns between the learner's queries.

The check ends when all oracles have passed, or soon after all properties are violated. If the
model keeps growing and nothing new comes of it, the learner is given up.
"""

from collections.abc import Callable
from contextlib import suppress
from functools import cache
from typing import Any

from roll.config.configuration import Choice
from roll.config.tables import General
from roll.systems.contracts import MealyLearnerSetup, MealyOracleSetup, SystemQueries
from roll.systems.devices.observations import Observations
from roll.systems.devices.runner import OutOfSteps
from roll.systems.properties.monitor import Monitor
from roll.systems.searches.components import Composition
from roll.systems.searches.learning import Learning
from roll.systems.searches.limits import GivenUp, ModelLimits
from roll.systems.searches.model_checking import witnesses_in
from roll.systems.searches.model_free import ModelFreeSearch
from roll.systems.searches.trials import unrolled
from roll.systems.searches.violations import Violations
from roll.words import Lasso, Word

_TEST_SHARE = 0.3
"""The most that an oracle gets of the model's steps, while the learner has queries of its own."""
_EFFORT_IF_WANTED = 3
"""A model that is wanted for itself gets so many times the tests. With fewer, TCP lacks states."""
_SHORT_RUN, _STEPS_PER_INPUT = 30, 100
"""A long counterexample leaves long experiments, which make all later queries dear. So the runs of
others count only up to this length, and one input more for so many steps that the model has had."""
_LAST_CALL = 0.92
"""The part of a budget after which the findings so far are confirmed, while steps are left."""
_LAST_RUNS = 100
"""Wrongly predicted runs that are searched for a violation when the budget is spent."""


class BlackBoxCheck:
    """With `whole`, the model is wanted for itself, also when all properties are violated."""

    def __init__(
        self,
        observations: Observations,
        violations: Violations,
        composition: Composition,
        general: General,
        warn: Callable[[str], None],
        *,
        whole: bool,
    ) -> None:
        self._observations, self._violations = observations, violations
        self._general, self._warn, self._whole = general, warn, whole
        self._runner, self._composition = observations.runner, composition
        self.learning = Learning(composition, observations, violations)
        self.limits = ModelLimits(observations, violations, general, whole=whole)
        self._monitor = cache(lambda number: Monitor(violations.properties[number]))
        self._start = observations.effort
        self.model_free = ModelFreeSearch(observations, violations)
        self._batch = 1 if len(self._runner.devices) == 1 else 2 * len(self._runner.devices)
        self._system = SystemQueries(observations, self._model_steps, self._share, self._batch)
        self.oracles = composition.new_oracles(self._setup, warn)
        self.model_free.oracles = [oracle for oracle in self.oracles if oracle.model == "none"]
        self._testers = [oracle for oracle in self.oracles if oracle.model != "none"]
        self.learns = bool(self._testers) or whole
        self.has_model = False
        """Whether the hypothesis has passed its tests."""

    @property
    def why_no_model(self) -> str:
        states = len(self.learning.hypothesis.rows)
        if timer := self._violations.confirmation.longest_timer:
            return f"a loop came to an end only after {timer:,} steps"
        return self.limits.reason and f"at {states:,} states, {self.limits.reason}"

    def run(self) -> None:
        while not self._round():
            # A finding was withdrawn. A learner that was cut short starts anew, from the cache.
            if not self.limits.reason:
                self.learning = Learning(self._composition, self._observations, self._violations)
            self._reopen()

    def _round(self) -> bool:
        if self.learns and not self.limits.reason:
            try:
                self._learn()
                return True
            except GivenUp:
                pass
            except OutOfSteps:
                with suppress(OutOfSteps):
                    self._last_look()
                raise
        self.model_free.finish()
        return self._violations.conclude({})

    def _setup(self, choice: Choice) -> MealyOracleSetup[Any]:
        general, violations = self._general, self._violations
        return MealyOracleSetup(
            options=choice.options,
            seed=general.seed,
            warn=self._warn,
            inputs=self._runner.alphabet,
            system=self._system,
            monitors=lambda: list(map(self._monitor, violations.open())),
            patience=violations.confirmation.patience,
            effort=general.check.effort * (_EFFORT_IF_WANTED if self._whole else 1),
            budget=self._runner.budget,
        )

    def _learn(self) -> None:
        learning, runner, violations = self.learning, self._runner, self._violations
        self._share()
        learning.start(
            MealyLearnerSetup(
                options=self._composition.learner.options,
                seed=self._general.seed,
                warn=self._warn,
                inputs=runner.alphabet,
                system=self._system,
            )
        )
        last_call, version = runner.budget and runner.budget * _LAST_CALL, None
        while True:
            self._share()
            learning.catch_up(_SHORT_RUN + self._model_steps() / _STEPS_PER_INPUT)
            if version != learning.version:
                version, learning.hypothesis.passed = learning.version, 0
                for oracle in self._testers:
                    oracle.restart()
            if last_call and runner.steps >= last_call:
                last_call = None
                self._conclude(shrink=False)
            elif self.limits.has_enough() and self._conclude():
                return
            elif self._test():
                continue
            elif not learning.hypothesis.is_closed:
                learning.advance()
            elif not self.model_free.finish() and self._conclude():
                self.has_model = not violations.confirmation.longest_timer
                return

    def _test(self) -> bool:
        """Give a turn to the first oracle that is due and has tests; False if there is none."""
        hypothesis = self.learning.hypothesis
        share = _TEST_SHARE * self._model_steps()
        for oracle in self._testers:
            is_due = hypothesis.is_closed or (oracle.model == "partial" and oracle.steps < share)
            if is_due and not oracle.has_passed and (tests := oracle.take(hypothesis, self._batch)):
                words = [test for test in tests if not isinstance(test, Lasso)]
                self._observations.prefetch((word, hypothesis.outputs(word)) for word in words)
                for test in tests:
                    steps = self._run_test(test) + 1  # a reset counts as one
                    oracle.steps += steps
                    hypothesis.passed += steps
                    self.limits.tests += 1
                return True
        return False

    def _run_test(self, test: Word | Lasso) -> int:
        """Run a test on the system and the hypothesis, and return the steps that it took."""
        if not isinstance(test, Lasso):
            return self.learning.test(test)[0]
        violations, found = self._violations, len(self._violations.found)
        steps, agrees = self.learning.test(unrolled(test, 0))
        if agrees:
            violations.examine(test)
            if len(violations.found) == found:  # its loop has ended, which the model must learn
                self.learning.test(unrolled(test, violations.confirmation.patience))
        return steps

    def _model_steps(self) -> int:
        if self.model_free.is_running:
            return self._observations.effort
        return self._observations.effort - self._start - self.model_free.effort

    def _share(self) -> None:
        """Give the other side its turns, and apply the limits, before each query of a plugin."""
        if not self._violations.conclude_if_late():
            self._reopen()
        if not self.model_free.is_running:
            self.model_free.keep_pace(self._model_steps())
            self.limits.check(self.learning.hypothesis)

    def _reopen(self) -> None:
        for oracle in self.oracles:
            oracle.restart()

    def _conclude(self, *, shrink: bool = True) -> bool:
        """Search the hypothesis thoroughly and settle the witnesses; True if that is the end."""
        learning, violations = self.learning, self._violations
        version = learning.version
        learning.catch_up()
        suspects = witnesses_in(
            lambda: learning.hypothesis.rows, lambda word: learning.test(word)[1], violations
        )
        # While the model still changes, the witnesses wait, unless the check ends with them.
        is_ripe = violations.are_all_found or version == learning.version or not shrink
        if is_ripe and not violations.conclude(suspects, shrink=shrink):
            self._reopen()
            learning.catch_up()
            return False
        if violations.are_all_found and not self._whole:
            return True
        learning.catch_up()
        return version == learning.version

    def _last_look(self) -> None:
        """Once the budget is spent, look for violations in what the system has already shown."""
        learning, violations = self.learning, self._violations
        for word in learning.errors()[:_LAST_RUNS]:
            violations.notice(word)
        for number in violations.open():
            with suppress(OutOfSteps):
                for lasso in self._monitor(number).violations_in(learning.hypothesis):
                    violations.examine(lasso, [number])

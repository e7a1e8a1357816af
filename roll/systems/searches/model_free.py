"""The oracles that need no model, and how many steps they get beside the learner.

A discovery is a violation, or an output that is new for its input. When the model makes one, as it
does in the deep states of a protocol, these oracles give way. Their share then grows with the
square of the model's steps over those at that discovery, up to a bound that each discovery lowers.
On a queue or a lock, whose few outputs the first random run shows, they thus soon have the most.
"""

import math
from collections.abc import Sequence
from contextlib import suppress
from contextvars import Context

from roll.base.budget import Budget, Stopped, checkpoint
from roll.systems.devices.device import SystemFault
from roll.systems.devices.observations import Observations
from roll.systems.hypothesis import MealyHypothesis
from roll.systems.searches.components import RunningOracle
from roll.systems.searches.trials import unrolled
from roll.systems.searches.violations import Violations
from roll.words import Lasso

_LEAST_RATIO, _MOST_RATIO = 0.05, 4
"""The bounds on the steps of these oracles for each step of the model, so that neither starves."""
_RATIO_AFTER_PASSING = 0.5
"""The highest ratio once these oracles have passed, so that a finite model gets to close."""
_LAST_SECONDS = 0.2
"""The time for a look at the last run after a stop, which must still come within a second."""


class ModelFreeSearch:
    def __init__(self, observations: Observations, violations: Violations) -> None:
        self._observations, self._violations = observations, violations
        self.oracles: Sequence[RunningOracle] = ()
        self.is_running = False
        self.effort = 0
        """The part of `Observations.effort` that these oracles have spent."""
        self._discoveries = violations.discoveries
        self._of_model: list[int] = []
        """The model's steps at each of its discoveries."""
        self._model_steps, self._due = 0, 0.0

    def keep_pace(self, model_steps: int) -> None:
        """Take the turns that the model's latest steps have earned."""
        self._of_model += [model_steps] * (self._violations.discoveries - self._discoveries)
        self._discoveries, last = self._violations.discoveries, sum(self._of_model[-1:])
        ratio = _LEAST_RATIO * (model_steps / (last + 1)) ** 2
        ratio = min(ratio, max(_MOST_RATIO / (len(self._of_model) + 1), _LEAST_RATIO))
        self._due += ratio * (model_steps - self._model_steps)
        self._model_steps = model_steps
        self.run_until(self._due, _RATIO_AFTER_PASSING * model_steps)

    def run_until(self, steps: float, if_passed: float = math.inf) -> None:
        """Take turns up to so many `steps` in all, or up to `if_passed` once all have passed."""
        while self._is_wanted and self._steps < steps:
            if self._steps >= if_passed and all(oracle.has_passed for oracle in self.oracles):
                return
            self._turn(min(self.oracles, key=lambda oracle: oracle.steps))

    def finish(self) -> bool:
        """Run each oracle until it has passed; False if all of them had passed before."""
        before = self._steps
        for oracle in self.oracles:
            while self._is_wanted and not oracle.has_passed:
                self._turn(oracle)
        return self._steps > before

    @property
    def _is_wanted(self) -> bool:
        return bool(self.oracles) and not self._violations.are_all_found

    @property
    def _steps(self) -> int:
        return sum(oracle.steps for oracle in self.oracles)

    def _turn(self, oracle: RunningOracle) -> None:
        checkpoint()
        observations, violations = self._observations, self._violations
        effort, length, self.is_running = observations.effort, 1, True
        try:
            for test in oracle.take(MealyHypothesis(), 1):
                word = unrolled(test, 0) if isinstance(test, Lasso) else test
                length += len(observations.ask(word).outputs)
                violations.notice(word)
                if isinstance(test, Lasso):
                    violations.examine(test)
        except (Stopped, KeyboardInterrupt, SystemFault):
            Context().run(self._notice_last_run)  # outside the time limit, which may have run out
            raise
        finally:
            self.is_running = False
            # A run that the tree answers costs no step, but it must still end the turn.
            oracle.steps += max(observations.effort - effort, length)
            self.effort += observations.effort - effort
            self._discoveries = violations.discoveries

    def _notice_last_run(self) -> None:
        """Search a run that was cut short for a violation in the steps that it did take."""
        self._observations.runner.halt()
        with suppress(Stopped), Budget(_LAST_SECONDS):
            self._violations.notice(self._observations.last_run())

"""When to stop learning a model that has not passed its tests.

Real code has queues and counters, so its model may never close. No finite number of queries can
tell that from a large model. So the learner is given up when nothing was discovered for long: no
output that is new for its input, and no violation.
"""

from math import sqrt

from roll.base.budget import Stopped
from roll.config.tables import General
from roll.systems.devices.observations import Observations
from roll.systems.hypothesis import MealyHypothesis
from roll.systems.searches.violations import Violations

_FEWEST_STEPS, _FEW_DISCOVERIES = 50_000, 25
"""No model is given up before `_FEWEST_STEPS`, which a check in CI can afford. Beyond
`_FEW_DISCOVERIES` they grow with the root of that count, since protocols hide their faults deep."""
_AFTER_DISCOVERY = 3
"""No model is given up before the steps are this multiple of those at the last discovery."""
_MOST_STEPS_IF_WANTED = 10_000_000
"""The most steps for a model that the user has asked for, or whose states the user has bounded."""
_MOST_OUTPUTS = 1000
"""More outputs than this are taken for data, of which there is no end."""
_AFTERWARDS = 600
"""Steps of learning once all properties are violated, since a model gives short witnesses."""
_OVERRUN = 3
"""A learner in the middle of a long call is ended only after so many times those steps."""


class GivenUp(BaseException):
    """Ends the learner in the middle of a call, past its `except Exception`."""


class ModelLimits:
    def __init__(
        self, observations: Observations, violations: Violations, general: General, *, whole: bool
    ) -> None:
        self._observations, self._violations = observations, violations
        self._general, self._whole = general, whole
        self._start = observations.effort
        self._discoveries = self._discovered_at = 0
        self._outputs: set[str] = set()
        self._novel = 0
        self._all_found_at: int | None = None
        self.tests = 0
        """Tests count as steps too, since an oracle may give only those that the tree answers."""
        self.reason = ""
        """Why the model was given up while a property was still open."""

    def has_enough(self, factor: int = 1) -> bool:
        """Whether all properties are violated, and a little more was learned since."""
        if self._whole or not self._violations.are_all_found:
            self._all_found_at = None
            return False
        if self._all_found_at is None:
            self._all_found_at = self._steps
        return self._steps >= self._all_found_at + factor * _AFTERWARDS

    def check(self, hypothesis: MealyHypothesis) -> None:
        """Raises `GivenUp`, or `Stopped` where the user has set the limit."""
        budget, effort = self._general.budget, max(self._general.check.effort, 1)
        if budget.states is not None and len(hypothesis.rows) > budget.states:
            raise Stopped(f"the budget of {budget.states:,} states ran out")
        if self.has_enough(factor=_OVERRUN):
            raise GivenUp
        if budget.steps is not None:
            return
        # The tree answers most queries about a long chain of states, but they take time too.
        steps = self._steps + len(hypothesis.rows) * len(hypothesis.access[-1])
        if self._discoveries != self._violations.discoveries:
            self._discoveries, self._discovered_at = self._violations.discoveries, self._steps
            self._count_outputs()
        fewest = _FEWEST_STEPS * max(sqrt(self._discoveries / _FEW_DISCOVERIES), 1)
        # A closed hypothesis may be about to pass, which takes as many steps as it has had.
        allowance = effort * (2 if hypothesis.is_closed else 1)
        if self._whole or budget.states is not None:
            if steps > _MOST_STEPS_IF_WANTED:
                self._give_up("it still grew; to go further, set budget.steps")
        elif steps > allowance * max(fewest, _AFTER_DISCOVERY * self._discovered_at):
            is_stable = hypothesis.is_closed and hypothesis.passed > steps / 2
            self._give_up("its tests took too long" if is_stable else "it still grew")

    @property
    def _steps(self) -> int:
        return self._observations.effort - self._start + self.tests

    def _count_outputs(self) -> None:
        observations = self._observations
        for node in observations.novel[self._novel :]:
            self._outputs.add(
                observations.runner.abstraction.text_of(observations.tree.outputs[node])
            )
        self._novel = len(observations.novel)
        if len(self._outputs) > _MOST_OUTPUTS:
            self._give_up(
                f"the system gave over {_MOST_OUTPUTS:,} different outputs; let the formulas speak "
                "of fields, such as output.size < 40, and other data is left out"
            )

    def _give_up(self, reason: str) -> None:
        self.reason = reason
        raise GivenUp

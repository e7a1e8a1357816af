"""What a learner and an oracle of `roll check` get, and what they must do.

A check is black-box checking [PVY99]: a learner proposes a Mealy machine, and oracles object.
Inputs are numbers into `inputs`, and outputs are texts that only equality gives a meaning.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cache
from typing import TYPE_CHECKING, Protocol

from roll.automata.machine import Outputs
from roll.contracts.component import Options, Setup
from roll.systems.devices.answer import Answer
from roll.systems.hypothesis import MealyHypothesis
from roll.systems.properties.monitor import Monitor
from roll.systems.reports.mealy import Mealy
from roll.words import Alphabet, Lasso, Word

if TYPE_CHECKING:
    from roll.systems.devices.observations import Observations

NOT_SENT = "(not sent)"


class SystemQueries:
    """The system, behind the cache, the journal, the budget and the assumptions.

    Any call may end the check by raising `Stopped`, which a plugin must let pass.
    """

    def __init__(
        self,
        observations: "Observations",
        steps: Callable[[], int],
        before: Callable[[], None],
        batch: int,
    ) -> None:
        self.batch = batch
        """How many queries to `prefetch` to keep all copies of a program busy; else 1."""
        self._observations, self._steps, self._before = observations, steps, before
        guard, inputs = observations.runner.guard, range(len(observations.runner.alphabet))
        self._allowed = cache(lambda context: [a for a in inputs if guard.allows(context, a)])

    @property
    def steps(self) -> int:
        """Those spent so far on the model; for an oracle that needs none, all steps."""
        return self._steps()

    def outputs(self, word: Word) -> Outputs:
        """One for each input, after a reset. Inputs that may not be sent all get the same."""
        outputs = self.run(word).outputs
        return outputs + (NOT_SENT,) * (len(word) - len(outputs))

    def run(self, word: Word, expected: Outputs = (), *, after: Answer | None = None) -> Answer:
        """Send `word` after a reset, or `after` a run. It ends at an output not `expected`."""
        self._before()
        return self._observations.ask(word, expected, since=after)

    def allowed(self, after: Answer) -> Sequence[int]:
        """The inputs that are enabled after a run, and that no assumption forbids."""
        return () if after.context is None else self._allowed(after.context)

    def prefetch(self, words: Iterable[Word]) -> None:
        """Announce queries, so that several copies of a program can work on them at once."""
        self._observations.prefetch((word, ()) for word in words)


@dataclass(frozen=True, kw_only=True)
class MealyLearnerSetup(Setup[Options]):
    """All that a learner of a check gets."""

    inputs: Alphabet
    system: SystemQueries


@dataclass(frozen=True, kw_only=True)
class MealyOracleSetup(MealyLearnerSetup[Options]):
    """`patience`, `effort` and `budget` are the settings of the check, the last in steps."""

    monitors: Callable[[], Sequence[Monitor]]
    """Gives one for each property that is not found violated yet."""
    patience: int
    effort: float
    budget: int | None


class MealyLearner(Protocol):
    """A learner that asks bit by bit may also have `advance()`.

    Each call of that asks a few more queries, and returns False if there was nothing left to ask.
    """

    def hypothesis(self) -> Mealy | MealyHypothesis:
        """The current model."""

    def refine(self, word: Word) -> None:
        """Change the model, which answers the last input of `word` wrongly, or not at all."""


class MealyOracle(Protocol):
    """Its attribute `model` may say when it is asked.

    By default that is "closed": when the learner has nothing left to ask. With "partial" it is
    asked meanwhile too. With "none" it is asked from the start, and its hypothesis is empty.
    """

    def tests(self, hypothesis: MealyHypothesis) -> Iterable[Word | Lasso | None]:
        """Yield inputs to compare with `hypothesis`, or lassos that may violate a property.

        `roll` runs them. None passes the turn to others. When the hypothesis changes, this is
        called anew, and when it ends the hypothesis has passed.
        """

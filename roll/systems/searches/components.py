"""The learner and the oracles of one check, made from plugins and held to their contracts."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from itertools import islice
from typing import Any

from roll.base.errors import PluginError, RollError, describe
from roll.base.interrupts import resume_interrupt
from roll.config.configuration import Choice
from roll.config.life_cycle import Oracles, created
from roll.systems.contracts import MealyLearnerSetup, MealyOracleSetup
from roll.systems.hypothesis import MealyHypothesis
from roll.words import Lasso, Word

_MODELS = ("closed", "partial", "none")


class Composition(ExitStack):
    """The chosen learner and oracles. On its exit it closes all that it has created."""

    def __init__(self, learner: Choice, oracles: Sequence[Choice]) -> None:
        super().__init__()
        self.learner, self._choices = learner, {choice.name: choice for choice in oracles}
        self._oracles: Oracles | None = None

    def new_learner(self, setup: MealyLearnerSetup[Any]) -> Any:
        return created("learner", self.learner, setup, self)

    def new_oracles(
        self, setup: Callable[[Choice], MealyOracleSetup[Any]], warn: Callable[[str], None]
    ) -> list["RunningOracle"]:
        """They replace those of an earlier call. An oracle that was dropped stays so."""
        if (oracles := self._oracles) is None:
            oracles = self._oracles = Oracles(self._choices, warn)
            self.callback(oracles.close)
        oracles.close()
        choices = [self._choices[name] for name in oracles.left]
        running = [RunningOracle(choice, setup(choice), oracles) for choice in choices]
        return [oracle for oracle in running if oracle.name in oracles.left]


class _Breach(Exception):
    """An oracle broke its contract. The text continues `the oracle "name"`."""


class RunningOracle:
    """An oracle, with how far it has come in its tests of the current hypothesis.

    Once it is dropped, it passes every hypothesis without a test.
    """

    def __init__(self, choice: Choice, setup: MealyOracleSetup[Any], oracles: Oracles) -> None:
        self.name, self._inputs, self._oracles = choice.name, len(setup.inputs), oracles
        self.steps = 0
        self.has_passed = False
        self._tests: Iterator[object] | None = None
        with self._dropped_on_failure():
            if missing := choice.entry.missing(choice.options):
                raise _Breach(f"is not available: {missing}")
            self._oracle = oracles.owned[self.name] = choice.entry.factory()(setup)
            self.model: str = getattr(self._oracle, "model", "closed")
            if self.model not in _MODELS:
                raise _Breach(f"has model = {self.model!r}; choose from {', '.join(_MODELS)}")

    def restart(self) -> None:
        self._tests, self.has_passed = None, False

    def take(self, hypothesis: MealyHypothesis, count: int) -> list[Word | Lasso]:
        """Up to `count` tests. There are none if the oracle waits, or has just passed."""
        taken: list[Word | Lasso] = []
        if self.name in self._oracles.left:
            with self._dropped_on_failure():
                self._tests = self._tests or iter(self._oracle.tests(hypothesis))
                for test in islice(self._tests, count):
                    if test is None:
                        return taken
                    taken.append(self._checked(test))
                    if isinstance(test, Lasso):  # the oracle's next test depends on the outcome
                        return taken
        if len(taken) < count:
            self._tests, self.has_passed = None, True
        return taken

    @contextmanager
    def _dropped_on_failure(self) -> Iterator[None]:
        try:
            yield
        except (Exception, SystemExit) as error:
            resume_interrupt()
            # These come from the system, the journal or the settings, through the oracle's queries.
            is_foreign = isinstance(error, RollError) and type(error) is not PluginError
            if is_foreign or isinstance(error, MemoryError):
                raise
            why = str(error) if isinstance(error, _Breach) else f"failed: {describe(error)}"
            self._oracles.drop(self.name, why)
            if not self._oracles.left:
                raise PluginError("; ".join(self._oracles.problems)) from error

    def _checked(self, test: Any) -> Word | Lasso:
        parts = test if isinstance(test, Lasso) else [test]
        if all(isinstance(part, tuple | list) and self._is_word(part) for part in parts):
            return Lasso(*map(tuple, test)) if isinstance(test, Lasso) else tuple(test)
        raise _Breach(
            f"gave {test!r:.200}; a test is a tuple of numbers below {self._inputs}, or a Lasso"
        )

    def _is_word(self, word: Sequence[Any]) -> bool:
        return not word or (
            set(map(type, word)) == {int} and 0 <= min(word) <= max(word) < self._inputs
        )

"""AALpy's algorithms, with `roll` as their system under learning and their equivalence oracle."""

from collections.abc import Callable, Iterable
from functools import partial
from types import SimpleNamespace
from typing import Any

from aalpy.base import SUL
from aalpy.learning_algs import run_Lsharp, run_Lstar

from roll import Mealy, MealyLearnerSetup
from roll.kit import Word
from roll_aalpy.coroutine import CoroutineLearner, Equivalence, Outputs


class _System(SUL):  # type: ignore[misc]
    def __init__(self, outputs: Outputs) -> None:
        super().__init__()
        self._outputs = outputs
        self._word: Word = ()

    def query(self, word: Iterable[int]) -> list[str]:
        return list(self._outputs(tuple(word)))

    def pre(self) -> None:
        self._word = ()

    def step(self, letter: int) -> str:
        """For adaptive queries. The cache answers the earlier inputs, so this costs one step."""
        self._word += (letter,)
        return self._outputs(self._word)[-1]

    def post(self) -> None:
        pass


def _learner(algorithm: Callable[..., object], setup: MealyLearnerSetup[None]) -> CoroutineLearner:
    inputs = list(range(len(setup.inputs)))

    def converted(machine: Any) -> Mealy:
        states = dict.fromkeys([machine.initial_state, *machine.states])
        numbers = {state: number for number, state in enumerate(states)}
        rows = [{a: (s.output_fun[a], numbers[s.transitions[a]]) for a in inputs} for s in states]
        return Mealy(setup.inputs.letters, rows)

    def loop(outputs: Outputs, equivalence: Equivalence) -> None:
        oracle = SimpleNamespace(find_cex=lambda machine: equivalence(converted(machine)))
        algorithm(inputs, _System(outputs), oracle, "mealy", print_level=0)

    return CoroutineLearner(setup, loop)


lsharp, lstar = partial(_learner, run_Lsharp), partial(_learner, run_Lstar)

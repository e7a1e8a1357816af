"""Makes a learner that owns its loop into one that `roll` drives.

The loop runs in a thread, which takes turns with the caller and never runs beside it. The thread
hands over each query too, so the system, its budget and Ctrl-C stay in the caller's thread.
"""

from collections.abc import Callable, Sequence
from queue import SimpleQueue
from threading import Thread
from typing import Any

from roll import Mealy, MealyLearnerSetup
from roll.kit import Word

Outputs = Callable[[Word], Sequence[str]]
Equivalence = Callable[[Mealy], Word]
"""Returns a counterexample. When there is none, it ends the loop by an exception."""


class _Closed(BaseException):
    pass


class CoroutineLearner:
    def __init__(
        self, setup: MealyLearnerSetup[Any], loop: Callable[[Outputs, Equivalence], object]
    ) -> None:
        self._system = setup.system
        self._questions: SimpleQueue[Word | Mealy | Exception] = SimpleQueue()
        self._answers: SimpleQueue[Any] = SimpleQueue()
        self._model: Mealy | None = None
        Thread(target=self._run, args=[loop], name="roll learner", daemon=True).start()

    def hypothesis(self) -> Mealy:
        while self._model is None:
            question = self._questions.get()
            if isinstance(question, Exception):
                raise question
            if isinstance(question, Mealy):
                self._model = question
            else:
                self._answers.put(self._system.outputs(question))
        return self._model

    def refine(self, word: Word) -> None:
        self._model = None
        self._answers.put(word)

    def close(self) -> None:
        self._answers.put(None)

    def _run(self, loop: Callable[[Outputs, Equivalence], object]) -> None:
        try:
            loop(self._ask, self._ask)
            raise RuntimeError("its loop ended although there was a counterexample")
        except _Closed:
            pass
        except Exception as error:
            self._questions.put(error)

    def _ask(self, question: Word | Mealy) -> Any:
        self._questions.put(question)
        if (answer := self._answers.get()) is None:
            raise _Closed
        return answer

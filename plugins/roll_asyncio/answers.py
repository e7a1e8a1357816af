"""The first answer of a scenario to each sequence of inputs.

A set of the program's own objects has the order of their addresses, so two runs on the same inputs
may differ. The search needs them not to, and so it always gets the first answer.
"""

from typing import NamedTuple


class Output(NamedTuple):
    waiting: tuple[str, ...]
    """The clients that were started, have not ended, and are due."""
    holding: tuple[str, ...]
    failed: bool
    """Whether something has raised, or an invariant was false. The run ends there."""


class Answer(NamedTuple):
    input: str
    output: Output
    enabled: tuple[str, ...]


class Answers:
    """A tree, and a place in it. A branch is a stretch of one list, so a step takes eight bytes."""

    def __init__(self) -> None:
        self._answers: list[Answer | None] = [None]
        """None stands before each branch."""
        self._branches: dict[tuple[int, str], int] = {}
        self._shared: dict[Answer, Answer] = {}
        self._place = 0

    def reset(self) -> None:
        self._place = 0

    def follow(self, input: str) -> Answer | None:
        """Go on by `input`; None if that is new, and `add` must follow."""
        answers, place = self._answers, self._place + 1
        if not (place < len(answers) and (answer := answers[place]) and answer.input == input):
            place = self._branches.get((self._place, input), 0)
        self._place = place or self._place
        return answers[place]

    def add(self, answer: Answer) -> None:
        answers = self._answers
        if self._place != len(answers) - 1:
            answers.append(None)
            self._branches[self._place, answer.input] = len(answers)
        self._place = len(answers)
        answers.append(self._shared.setdefault(answer, answer))

"""The Mealy machine that a learner holds and oracles test."""

from collections.abc import Sequence

from roll.automata.machine import Outputs, Row, predicted
from roll.words import Word


class MealyHypothesis:
    """A machine that may still lack transitions. State 0 is initial, and inputs are numbers.

    A learner that changes its model step by step keeps one of these, and builds it with
    `add_state`, `connect` and `ends`. Oracles only read it.
    """

    def __init__(self) -> None:
        self.rows: list[Row] = [{}]
        """For each state and input, the output and the next state."""
        self.ends: list[dict[int, str | None]] = [{}]
        """The inputs that end a run instead: with an output that an assumption forbids, or with
        None where the input may not be sent."""
        self.access: list[Word] = [()]
        """For each state, inputs that lead to it."""
        self.experiments: Sequence[Word] = ()
        """Inputs that have told states apart, if the learner shares them; the latest last."""
        self.transitions: list[tuple[int, int]] = []
        """The pairs (state, input) of `rows`, in the order in which they came."""
        self.changes = 0
        self.is_closed = False
        """Whether the learner has nothing left to ask. `roll` sets it."""
        self.passed = 0
        """The steps of the tests since it last changed. `roll` counts them."""

    def add_state(self, access: Word) -> int:
        self.access.append(access)
        self.ends.append({})
        self.rows.append({})
        return len(self.rows) - 1

    def connect(self, state: int, input: int, output: str, target: int) -> None:
        """Add a transition, or replace one."""
        if input not in self.rows[state]:
            self.transitions.append((state, input))
        self.changes += self.rows[state].get(input) != (output, target)
        self.rows[state][input] = output, target

    def outputs(self, word: Word) -> Outputs:
        """The answer to `word`, up to where the run ends or a transition is missing."""
        return predicted(self.rows, self.ends, word)

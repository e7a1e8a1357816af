"""A teacher: an alphabet, `member`, and here also an automaton for exact oracles."""

from collections.abc import Sequence

from roll import NBA, Alphabet, Lasso, TeacherSetup
from roll_example import RecurringOptions


class Recurring:
    def __init__(self, setup: TeacherSetup[RecurringOptions]) -> None:
        self.alphabet = Alphabet(setup.options.letters)
        self._word = setup.options.word

    def member(self, lassos: Sequence[Lasso]) -> list[bool]:
        periods = ("".join(self.alphabet.names(lasso.period)) for lasso in lassos)
        return [self._word in period * (len(self._word) + 1) for period in periods]

    @property
    def automaton(self) -> NBA:
        """State 0 waits, and state i has read i letters of the word; the last goes back to 0."""
        last = len(self._word)
        waiting = [
            (state, letter, 0) for state in (0, last) for letter in range(len(self.alphabet))
        ]
        reading = [(i, self.alphabet.index(name), i + 1) for i, name in enumerate(self._word)]
        return NBA(self.alphabet, last + 1, [0], [last], waiting + reading)

"""Parts the letters of a state by their outcomes on an experiment, with as few queries as pay.

Where edges are conditions on a few propositions, a predicate finds many letters at once. Where they
are single letters, as the statements of a program are, its queries are wasted. So the gain is
counted, and at a loss letters are corrected one by one.
"""

from collections.abc import Callable

from roll.base.bitset import mask_of, members
from roll.words import Alphabet, Lasso, Word
from roll.words.predicates import Predicates

QUERIES_PER_CORRECTION = 20
"""About what it costs to correct one wrong guess. A higher price makes the tree guess later."""
_FEW_LETTERS = 32
"""Up to so many letters, a predicate for each node of a tree costs more than the corrections."""
_MOST_SAVED = 200
"""The queries that may be spent in a row on predicates that turn out to be single letters."""


class Parting:
    """`outcome` asks about a word and an experiment. All sets of letters are bit masks."""

    def __init__(self, alphabet: Alphabet, outcome: Callable[[Word, Lasso], bool]) -> None:
        self._predicates, self._outcome = Predicates(alphabet), outcome
        self._all_letters = (1 << len(alphabet)) - 1
        self._learned: dict[tuple[Word, Lasso], tuple[int, int]] = {}
        """For a word and an experiment, the letters that a predicate covers, and the predicate."""
        self._saved = _MOST_SAVED
        """The queries that predicates have lately saved."""

    @property
    def pays(self) -> bool:
        """Whether there are many letters with propositions, and predicates have lately paid."""
        are_many = self._all_letters.bit_length() > _FEW_LETTERS
        return are_many and bool(self._predicates.propositions) and self._saved >= 0

    def accepted(self, word: Word, letters: int, experiment: Lasso) -> int:
        """A mask that guesses which of `letters` are accepted between `word` and `experiment`.

        An experiment often serves in many nodes of a tree. So when a word meets it again, the
        predicate is learned for all letters.
        """
        covered, accepted = self._learned.get((word, experiment), (0, 0))
        if letters & ~covered:
            covered = self._all_letters if covered else letters
            accepted = self._predicates.learn(
                covered, lambda letter: self._outcome((*word, letter), experiment)
            )
            self._learned[word, experiment] = covered, accepted
        return accepted

    def alike(
        self, word: Word, letter: int, letters: int, unlike: int, experiment: Lasso, thorough: bool
    ) -> int:
        """Those of `letters` that seem to have the outcome of `letter`, which `unlike` have not.

        If `thorough`, and no predicate finds a second letter, all are asked about.
        """
        outcome, alike = self._outcome((*word, letter), experiment), 1 << letter

        def acts_alike(other: int) -> bool:
            self._saved -= 1
            return self._outcome((*word, other), experiment) == outcome

        self._learned.pop((word, experiment), None)  # it has just been refuted
        if thorough or self._saved >= 0:
            alike = self._predicates.learn(letters, acts_alike, alike, unlike)
        if thorough and alike == 1 << letter:
            alike = mask_of(filter(acts_alike, members(letters)))
        spared = (alike.bit_count() - 1) * QUERIES_PER_CORRECTION
        self._saved = min(self._saved + spared, _MOST_SAVED)
        return alike

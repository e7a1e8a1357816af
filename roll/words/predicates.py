"""Learns a predicate on letters as a decision tree over the propositions, by asking about a few.

Given a letter that satisfies the predicate and one that does not, bisecting the way from one to the
other finds a proposition that matters. It parts the letters in two. A part is taken to be uniform
if its letter that is least like a known one has the same answer, and is parted again otherwise. So
a leaf of the tree costs about log k queries for k propositions, however many letters it has.

The result is right on the letters that were asked about, and a guess on the others.
"""

from collections.abc import Callable, Iterable

from roll.base.bitset import lowest
from roll.words import labels
from roll.words.alphabet import Alphabet
from roll.words.letters import classes_of


class Predicates:
    """Learns predicates on the letters of `alphabet`, each taken as one valuation.

    All sets of letters are bit masks.
    """

    def __init__(self, alphabet: Alphabet) -> None:
        true = [0] * len(alphabet.propositions or ())
        for letter, label in enumerate(classes_of(alphabet)):
            for proposition, value in labels.some_cube(label):
                true[proposition] |= value << letter
        self.propositions = [letters for letters in true if letters.bit_count() > 1]
        """The letters in which each proposition is true, unless it only names a single letter."""

    def learn(self, letters: int, holds: Callable[[int], bool], yes: int = 0, no: int = 0) -> int:
        """Those of `letters` for which the predicate `holds`, as it does for `yes` and not `no`.

        Among letters that no proposition tells apart, such as names, only the known ones are taken,
        unless the predicate holds for all that were asked about.
        """
        known = {True: yes, False: no}

        def ask(unknown: int, sides: Iterable[int]) -> tuple[int, bool]:
            letter = _nearest(unknown, sides)
            known[answer := holds(letter)] |= 1 << letter
            return letter, answer

        found, parts = 0, [letters]
        for part in parts:
            if not (seen := part & (known[True] | known[False])):
                seen = 1 << ask(part, ())[0]
            if seen != part and not (part & known[True] and part & known[False]):
                ask(part & ~seen, (~side for side in self._sides(lowest(seen))))
            if not part & known[False]:
                found |= part
            elif part & known[True]:
                other = _nearest(part & known[False], self._sides(lowest(part & known[True])))
                one = _nearest(part & known[True], self._sides(other))
                between = self._between(one, other)
                while len(between) > 1 and (unknown := part & ~(known[True] | known[False])):
                    half = len(between) // 2
                    common = (side for side in self._sides(one) if side >> other & 1)
                    halfway = [*between[:half], *(~side for side in between[half:]), *common]
                    letter, answer = ask(unknown, halfway)
                    one, other = (letter, other) if answer else (one, letter)
                    if len(fewer := self._between(one, other)) >= len(between):
                        break  # classes of valuations need not have a letter halfway
                    between = fewer
                if between:
                    yes, no = part & known[True], part & known[False]
                    side = max(between, key=lambda side: (yes & side | no & ~side).bit_count())
                    parts += part & side, part & ~side
                else:
                    found |= part & known[True]
        return found

    def _sides(self, letter: int) -> list[int]:
        """For each proposition, the letters that agree with `letter` on it."""
        return [true if true >> letter & 1 else ~true for true in self.propositions]

    def _between(self, one: int, other: int) -> list[int]:
        """The sides of `one` that `other` is not on."""
        return [side for side in self._sides(one) if not side >> other & 1]


def _nearest(letters: int, sides: Iterable[int]) -> int:
    """One of `letters` that is on as many of the first `sides` as possible."""
    for side in sides:
        letters = letters & side or letters
    return lowest(letters)

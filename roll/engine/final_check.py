"""The last check: the automaton that is handed out, against the one that it was made from.

An oracle confirms a hypothesis, but the user gets what later steps made of it: a reduction,
another form, the fewest states. Each step is sound by a theorem or confirms its own guesses, so
this check fails only on a fault in roll. The step's input is then handed out, with a warning.

The check knows nothing of those steps. It tries the run's counterexamples and some random
words. Where a step may have guessed, it then decides both inclusions: mostly by a short search,
else by a product with the learned family, and last by the whole inclusion checker. That can be
exponential, so it has a time limit, after which the step's own confirmation stands. Time thus
changes no result unless a step is faulty.
"""

from collections.abc import Callable, Mapping
from contextlib import suppress
from random import Random
from time import perf_counter

from roll.automata import DPA, NBA
from roll.automata.dpa import as_buchi
from roll.automata.emerson_lei import origin_of
from roll.automata.membership import Acceptor
from roll.automata.nba import edges_of
from roll.automata.operations import intersection
from roll.base.budget import Budget, Stopped, overtime
from roll.base.work import Unfinished
from roll.equivalence.family_search import FamilySearch
from roll.families import FDFA
from roll.families.approximation import under_approximation
from roll.families.fdfa import flipped
from roll.inclusion.checker import brief_counterexample, counterexample
from roll.inclusion.sampling import random_lasso
from roll.words import Lasso

_SMALL = 1000
"""On more states a comparison is dear, and the step's own confirmation stands."""
_SEARCHED = 100
"""In an approximation with more states a short search seldom ends, so the family goes first."""
_MOST_OTHERS = 50_000
"""States for the complement of a deterministic automaton, which is small for parity acceptance."""
_LEAST_SECONDS = 0.5
"""Nearly all comparisons end in milliseconds, and few of the others would in ten times this."""
_SHARE_OF_RUN = 0.02
"""What a comparison may add to a long run besides."""
_WALKS, _LONGEST_WALK = 6, 200
"""Enough to show a gross fault, which a reduction without guesses would have, in a millisecond."""
_OVERTIME = 0.2
"""Seconds for a check after the time limit of the run, which promises an end within one."""


class FinalCheck:
    """`counterexamples` has the teacher's answer for each word, and may still grow."""

    def __init__(
        self, warn: Callable[[str], None], counterexamples: Mapping[Lasso, bool] | None = None
    ) -> None:
        self._warn, self._start = warn, perf_counter()
        self.counterexamples = {} if counterexamples is None else counterexamples

    def kept(
        self, step: str, made: NBA, source: NBA, *, guessed: bool = True, family: FDFA | None = None
    ) -> NBA:
        """`made`, unless it differs from the `source` that `step` made it from."""
        return made if self.passes(step, made, source, guessed=guessed, family=family) else source

    def passes(
        self,
        step: str,
        made: NBA | DPA,
        source: NBA,
        *,
        guessed: bool = True,
        family: FDFA | None = None,
    ) -> bool:
        """A step that has `guessed` nothing is only tested. `source` was built from `family`."""
        if isinstance(made, NBA) and _are_identical(made, source):
            return True
        left = Budget().remaining()
        with overtime(None if left is None else max(left, _OVERTIME)):
            made = as_buchi(made)
            word = self.tested(made, source)
            if word is None and guessed and min(made.states, source.states) <= _SMALL:
                word = self._difference(made, source, family)
        if word is not None:
            self.report(step, source.alphabet.format(word))
        return word is None

    def tested(self, made: NBA, source: NBA) -> Lasso | None:
        """A word on which the two differ, among the counterexamples and a few random ones."""
        if _are_identical(made, source):
            return None
        in_made, in_source = Acceptor(made), Acceptor(source)
        wrong = [word for word, member in self.counterexamples.items() if in_made(word) != member]
        # The counterexamples may all lie on one side, and `roll convert` has none.
        words = [*wrong, *random_words(made), *random_words(source)]
        return next((word for word in words if in_made(word) != in_source(word)), None)

    def report(self, step: str, word: str) -> None:
        self._warn(
            f"{step} changed the language, on the word {word}; the result is the unreduced "
            "automaton from before that step. This is a fault in roll: please report it"
        )

    def _difference(self, made: NBA, source: NBA, family: FDFA | None) -> Lasso | None:
        seconds = _LEAST_SECONDS + _SHARE_OF_RUN * (perf_counter() - self._start)
        # The directions have a limit each, so that a hard one does not hide an easy one.
        for direction in (made, source, family), (source, made, None):
            with suppress(Stopped, MemoryError), Budget(seconds / 2):
                if word := _word_outside(*direction):
                    return word
        return None


def _word_outside(a: NBA, b: NBA, family: FDFA | None) -> Lasso | None:
    """A word of `a` that `b` lacks. `family`, if given, is the one that `b` was built from."""
    if (deterministic := origin_of(b)) is not None:
        with suppress(OverflowError):
            others = deterministic.complement().buchi([deterministic.initial], _MOST_OTHERS)
            return intersection(a, others).some_word()
    if family is None or b.states <= _SEARCHED or b.is_deterministic:
        with suppress(Unfinished):
            return brief_counterexample(a, b)
    if family is not None and _is_within(a, family):
        return None
    return counterexample(a, b)


def _is_within(automaton: NBA, family: FDFA) -> bool:
    """True proves that the family's automaton has every word of `automaton`.

    Both proofs are polynomial, and succeed on large approximations where the checker would run out
    of time. The first shows that no accepting cycle is a rejected loop. The second shows that no
    word is shared with the flipped family, which has all words that the family's automaton lacks.
    """
    if FamilySearch(automaton).intersection_witness(family, False) is None:
        return True
    return intersection(automaton, under_approximation(flipped(family))).some_word() is None


def _are_identical(a: NBA, b: NBA) -> bool:
    """State for state, as after a step that found nothing to do. No word can tell them apart."""
    return (a.initial, a.accepting, edges_of(a)) == (b.initial, b.accepting, edges_of(b))


def random_words(automaton: NBA) -> list[Lasso]:
    """A few that it accepts, the same each time."""
    random, starts = Random(0), automaton.initial
    walks = (
        random_lasso(automaton, random.choice(starts), random, _LONGEST_WALK)[0]
        for _ in range(_WALKS if starts else 0)
    )
    return list(dict.fromkeys(word.canonical() for word in walks if word))

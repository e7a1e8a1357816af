"""Equivalence queries about finite words, where the teacher has no automaton.

The loop works on lassos, so the word w is asked as w·end^ω, where the end is the last letter (see
`roll.automata.end_marker`). `FiniteEquivalence` takes the user's word for an equivalence, but
checks each counterexample. `FiniteTests` only tests, so its verdict is at best `probable`.
"""

from collections.abc import Callable, Iterable, Iterator
from itertools import chain
from random import Random
from typing import Any

from roll.automata import DFA, NBA, NFA
from roll.automata.nba import edges_of
from roll.automata.paths import way_to
from roll.base.errors import InputError, TeacherError
from roll.contracts.component import OracleSetup
from roll.contracts.protocols import Query, Verdict
from roll.oracles.pac import sample_count
from roll.oracles.search import find_errors
from roll.queries.user_code import failure
from roll.words import Alphabet, Lasso, Word
from roll.words.enumeration import words_of_length

_EPSILON = _DELTA = 0.01
"""The guarantee of the random words, as the oracle `pac` has it by default."""
_SHORT_WORDS = {1: float("inf"), 2: 100_000, 3: 20_000}
"""For each length, the most words at which all are tried: about a second of queries."""
_LONGER_WORDS, _LONGEST = 500, 31
"""The most words at which all of a greater length are tried, and the greatest such length. The
first is low, since all words of a great length are within reach only over very few letters."""
_CONTINUATIONS, _LONGEST_CONTINUATION = 30_000, 3
"""The most tests of one length, and the greatest length, for continuing the word of each state in
every way. These tests show the wrong transitions."""
_MEAN_LENGTH = 16
"""The mean length of a random word: past the lengths that are tried in full."""

Decode = Callable[[NBA, Alphabet], DFA | NFA]


class FiniteEquivalence:
    """Asks the user's function, which returns a word that the automaton gets wrong."""

    def __init__(
        self,
        function: Callable[[Any], Any],
        letters: Alphabet,
        decode: Decode,
        setup: OracleSetup[None],
    ) -> None:
        self._function, self._letters, self._decode = function, letters, decode
        self._member = setup.member

    def check(self, query: Query) -> Verdict:
        automaton = self._decode(query.hypothesis.automaton, self._letters)
        try:
            answer = self._function(automaton)
        except (Exception, SystemExit) as error:
            raise failure("the equivalence function failed", error) from error
        if answer is None or answer is True:
            return Verdict.exact()
        try:
            word = Lasso(tuple(map(self._letters.index, answer)), (len(self._letters),))
        except (InputError, TypeError) as error:
            cause = getattr(error, "cause", "expected None, True or a word")
        else:
            if (member := self._member(word)) != (word in query.hypothesis):
                return Verdict.refuted(word)
            cause = (
                "that is no counterexample, since the function and the hypothesis agree on it: "
                f"both {'accept' if member else 'reject'} it"
            )
        raise TeacherError(f"the equivalence function returned {answer!r:.200}: {cause}")


class FiniteTests:
    """Tries all short words, from the start and from each state, and then random ones."""

    def __init__(self, setup: OracleSetup[None]) -> None:
        self._member, self._end = setup.member, len(setup.alphabet) - 1
        """`_end` is the number of the end marker, and so also the count of the real letters."""
        self._random = Random(setup.seed)

    def check(self, query: Query) -> Verdict:
        hypothesis = query.hypothesis
        samples = (self._sample() for _ in range(sample_count(_EPSILON, _DELTA, query.round)))
        words = chain(self._short(), self._continued(hypothesis.automaton), samples)
        tests = (Lasso(word, (self._end,)) for word in words)
        if failed := find_errors(tests, self._member, hypothesis):
            return Verdict.refuted(failed[0])
        reason = f"with probability {1 - _DELTA:g}, wrong on at most {_EPSILON:g} of random words"
        return Verdict.probable(reason, epsilon=_EPSILON, delta=_DELTA)

    def _short(self) -> Iterator[Word]:
        for length in range(_LONGEST + 1):
            if self._end**length > _SHORT_WORDS.get(length, _LONGER_WORDS):
                return
            yield from self._words(length)

    def _continued(self, automaton: NBA) -> Iterator[Word]:
        edges, starts = edges_of(automaton), automaton.initial
        # The last state is the one after the end marker.
        ways = (way_to(edges, starts, [state]) for state in range(automaton.states - 1))
        access = [way[0] for way in ways if way]
        for length in range(1, _LONGEST_CONTINUATION + 1):
            if len(access) * self._end**length <= _CONTINUATIONS:
                yield from (word + rest for word in access for rest in self._words(length))

    def _words(self, length: int) -> Iterable[Word]:
        return words_of_length(self._end, length)

    def _sample(self) -> Word:
        length = int(self._random.expovariate(1 / _MEAN_LENGTH))
        return tuple(self._random.choices(range(self._end), k=length))

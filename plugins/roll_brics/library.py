"""The calls into dk.brics.automaton. Every `Automaton` here is a proxy for a Java object."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import groupby
from typing import TYPE_CHECKING, Any

from roll import NBA
from roll_brics.dollar import Table

if TYPE_CHECKING:
    from roll_external.gateway import Jvm

Automaton = Any

# Letters become the characters between Latin-1, with its line breaks, and the surrogates.
_FIRST = 0x100
MOST_LETTERS = 0xD800 - _FIRST - 1


class Library:
    """For automata over `letters` letters, and `$` after them."""

    def __init__(self, jvm: "Jvm", letters: int) -> None:
        self._jvm, self._dollar = jvm, chr(_FIRST + letters)
        self._automaton = jvm.type("dk.brics.automaton.Automaton")

    def deterministic(self, table: Table) -> Automaton:
        sinks = {
            state
            for state, row in enumerate(table.rows)
            if not table.accepting[state] and set(row) == {state}
        }
        automaton, states = self._graph(
            len(table.rows),
            (
                (source, letter, target)
                for source, row in enumerate(table.rows)
                for letter, target in enumerate(row)
                if target not in sinks
            ),
        )
        for state, accepts in zip(states, table.accepting, strict=True):
            if accepts:
                state.setAccept(True)
        automaton.setInitialState(states[0])
        automaton.restoreInvariant()
        return automaton

    def lassos(self, nba: NBA) -> Automaton:
        """The u$v where u leads to an accepting state of `nba`, and v from there back to it."""
        start = nba.states
        starts = ((start, letter, t) for s, letter, t in nba.transitions() if s in nba.initial)
        graph, states = self._graph(start + 1, [*nba.transitions(), *starts])
        graph.setDeterministic(False)

        def paths(source: int) -> Automaton:
            graph.setInitialState(states[source])
            copy = graph.clone()
            copy.restoreInvariant()
            return copy

        # Leaving out the empty u loses no word, since u·v leads to the same state.
        parts = self._jvm.type("java.util.ArrayList")()
        dollar = self._automaton.makeChar(self._dollar)
        for final in sorted(nba.accepting):
            states[final].setAccept(True)
            parts.add(paths(start).concatenate(dollar).concatenate(paths(final)))
            states[final].setAccept(False)
        return self.with_period(self._jvm.type("dk.brics.automaton.BasicOperations").union(parts))

    def with_period(self, automaton: Automaton) -> Automaton:
        """The words of `automaton` that do not end in `$`."""
        letter = self._automaton.makeCharRange(chr(_FIRST), chr(ord(self._dollar) - 1))
        return automaton.intersection(self._automaton.makeAnyString().concatenate(letter))

    def outside(self, a: Automaton, b: Automaton) -> tuple[int, ...] | None:
        """A shortest word of `a` that is not in `b`."""
        difference = a.minus(b)
        if difference.isEmpty():
            return None
        return tuple(ord(character) - _FIRST for character in difference.getShortestExample(True))

    def _graph(
        self, size: int, transitions: Iterable[tuple[int, int, int]]
    ) -> tuple[Automaton, list[Any]]:
        state = self._jvm.type("dk.brics.automaton.State")
        transition = self._jvm.type("dk.brics.automaton.Transition")
        states = [state() for _ in range(size)]
        letters = defaultdict(set)
        for source, letter, target in transitions:
            letters[source, target].add(letter)
        # A Transition is immutable and has no source, so states can share it.
        made: dict[tuple[int, int, int], Any] = {}
        for (source, target), label in letters.items():
            for low, high in _intervals(label):
                if (low, high, target) not in made:
                    ends = chr(_FIRST + low), chr(_FIRST + high)
                    made[low, high, target] = transition(*ends, states[target])
                states[source].addTransition(made[low, high, target])
        return self._automaton(), states


def _intervals(letters: set[int]) -> Iterator[tuple[int, int]]:
    for _, group in groupby(enumerate(sorted(letters)), lambda pair: pair[1] - pair[0]):
        run = [letter for _, letter in group]
        yield run[0], run[-1]

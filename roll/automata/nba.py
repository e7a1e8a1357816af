"""Nondeterministic Büchi automata with accepting states."""

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from functools import cached_property
from typing import Protocol, TypeVar

from roll.automata.artifact import Artifact
from roll.automata.graph import cyclic_components, reachable, reverse
from roll.automata.paths import Edges, accepted_lasso
from roll.base.bitset import members
from roll.base.budget import checkpoint
from roll.base.errors import InputError
from roll.words import Alphabet, Lasso

State = TypeVar("State", bound=Hashable)


class NBA(Artifact):
    """An immutable Büchi automaton on the states 0, 1, …, `states` - 1.

    `transitions` are triples (source, letter, target). There may be no state at all.
    """

    initial: tuple[int, ...]
    accepting: frozenset[int]
    _edges: Sequence[Edges]
    _origin: object = None  # see roll.automata.emerson_lei

    def __init__(
        self,
        alphabet: Alphabet,
        states: int,
        initial: Iterable[int],
        accepting: Iterable[int],
        transitions: Iterable[tuple[int, int, int]],
    ) -> None:
        edges: list[Edges] = [{} for _ in range(states)]
        numbers, letters = range(states), range(len(alphabet))
        for source, letter, target in transitions:
            if source not in numbers or target not in numbers or letter not in letters:
                raise InputError(
                    f"the transition {(source, letter, target)} is outside "
                    f"{states} states and {len(alphabet)} letters, both numbered from 0"
                )
            edges[source][target] = edges[source].get(target, 0) | 1 << letter
        self._fill(alphabet, edges, initial, accepting)
        for state in (*self.initial, *self.accepting):
            if state not in numbers:
                raise InputError(f"there is no state {state} among {states} states")

    def _fill(
        self,
        alphabet: Alphabet,
        edges: Sequence[Edges],
        initial: Iterable[int],
        accepting: Iterable[int],
    ) -> None:
        self.alphabet, self._edges = alphabet, edges
        self.initial, self.accepting = tuple(sorted(set(initial))), frozenset(accepting)

    @property
    def states(self) -> int:
        return len(self._edges)

    def transitions(self) -> Iterator[tuple[int, int, int]]:
        """All triples (source, letter, target)."""
        for source, edges in enumerate(self._edges):
            for target, letters in edges.items():
                for letter in members(letters):
                    yield source, letter, target

    def successors(self, state: int, letter: int) -> list[int]:
        return [target for target, letters in self._edges[state].items() if letters >> letter & 1]

    def accepts(self, prefix: Iterable[str], period: Iterable[str]) -> bool:
        """Whether prefix·period^ω, given by letter names, is in the language."""
        return self.alphabet.lasso(prefix, period) in self

    def __contains__(self, lasso: Lasso) -> bool:
        prefix, period = ([1 << letter for letter in word] for word in lasso)
        return accepts_some(self, prefix, period)

    def trimmed(self) -> "NBA":
        """The same language on the states of accepting runs alone; one state if there are none."""
        return trim(self)

    def some_word(self) -> Lasso | None:
        """A short accepted word, or None when the language is empty."""
        return accepted_lasso(self._edges, self.initial, self.accepting)

    @cached_property
    def is_deterministic(self) -> bool:
        return len(self.initial) <= 1 and all(map(is_functional, self._edges))

    def __repr__(self) -> str:
        return f"<NBA with {self.states} states over {len(self.alphabet)} letters>"


class _Graph(Protocol):
    @property
    def _edges(self) -> Sequence[Edges]: ...


def edges_of(automaton: _Graph) -> Sequence[Edges]:
    """The edges of an NBA or a DFA, to be read only. They are no part of the public API."""
    return automaton._edges


def of_edges(
    alphabet: Alphabet, edges: Sequence[Edges], initial: Iterable[int], accepting: Iterable[int]
) -> NBA:
    """An automaton that takes `edges` over, unchecked and uncopied."""
    automaton = NBA.__new__(NBA)
    automaton._fill(alphabet, edges, initial, accepting)
    return automaton


def explore(
    alphabet: Alphabet,
    initial: Iterable[State],
    moves: Callable[[State], Iterable[tuple[int, State]]],
    accepting: Callable[[State], object],
) -> NBA:
    """The automaton that `initial` reaches; `moves` gives (letter mask, successor) pairs."""
    order = list(dict.fromkeys(initial))
    starts = range(len(order))
    numbers = {state: number for number, state in enumerate(order)}
    all_edges = []
    for state in order:
        checkpoint()
        edges: Edges = {}
        for letters, successor in moves(state):
            if letters:
                number = numbers.get(successor)
                if number is None:
                    number = numbers[successor] = len(order)
                    order.append(successor)
                edges[number] = edges.get(number, 0) | letters
        all_edges.append(edges)
    final = (number for number, state in enumerate(order) if accepting(state))
    return of_edges(alphabet, all_edges, starts, final)


def empty(alphabet: Alphabet) -> NBA:
    return of_edges(alphabet, [{}], [0], [])


def accepting_components(automaton: NBA) -> list[list[int]]:
    """The strongly connected components with a cycle through an accepting state."""
    components = cyclic_components(edges_of(automaton))
    return [part for part in components if not automaton.accepting.isdisjoint(part)]


def restricted(automaton: NBA, states: Sequence[int]) -> NBA:
    """The automaton on `states` alone, numbered in that order."""
    numbers = {state: number for number, state in enumerate(states)}
    edges = [
        {numbers[t]: letters for t, letters in edges_of(automaton)[state].items() if t in numbers}
        for state in states
    ]
    return of_edges(
        automaton.alphabet,
        edges,
        (numbers[state] for state in automaton.initial if state in numbers),
        (numbers[state] for state in automaton.accepting if state in numbers),
    )


def live_states(automaton: NBA) -> set[int]:
    """The states that accept some word."""
    seeds = (part[0] for part in accepting_components(automaton))
    return set(reachable(reverse(edges_of(automaton)), seeds))


def trim(automaton: NBA) -> NBA:
    """Only the states on accepting runs, in breadth-first order; `empty` if there are none."""
    live = live_states(automaton)
    states = [state for state in reachable(edges_of(automaton), automaton.initial) if state in live]
    return restricted(automaton, states) if states else empty(automaton.alphabet)


def transition_count(automaton: NBA) -> int:
    """The number of triples (source, letter, target)."""
    return sum(letters.bit_count() for edges in edges_of(automaton) for letters in edges.values())


def is_functional(edges: Edges) -> bool:
    """Whether no letter leads to two successors."""
    read = 0
    for letters in edges.values():
        if read & letters:
            return False
        read |= letters
    return True


def accepts_some(automaton: NBA, prefix: Sequence[int], period: Sequence[int]) -> bool:
    """Whether an accepted word takes each letter from the mask at its place in the lasso."""
    if not period:
        return False
    edges = edges_of(automaton)
    current = set(automaton.initial)
    for mask in prefix:
        current = {t for state in current for t, letters in edges[state].items() if letters & mask}
    # The product with the period, as a bare graph: building an NBA would take most of the time.
    nodes = [(state, 0) for state in current]
    numbers = {node: number for number, node in enumerate(nodes)}
    graph: list[list[int]] = []
    for state, position in nodes:
        checkpoint()
        mask, following = period[position], (position + 1) % len(period)
        graph.append(row := [])
        for target, letters in edges[state].items():
            if letters & mask:
                row.append(number := numbers.setdefault((target, following), len(nodes)))
                if number == len(nodes):
                    nodes.append((target, following))
    cycles = cyclic_components(graph) if len(nodes) >= len(period) else ()
    return any(nodes[node][0] in automaton.accepting for part in cycles for node in part)

"""Complete deterministic finite automata."""

from collections.abc import Iterable, Mapping, Sequence
from functools import cache, cached_property

from roll.automata.artifact import Artifact
from roll.automata.graph import cyclic_components
from roll.automata.paths import Edges
from roll.base.bitset import members
from roll.base.budget import checkpoint
from roll.base.errors import InputError
from roll.words import Alphabet, Lasso

Rows = Sequence[Sequence[int]]


class DFA(Artifact):
    """An immutable complete DFA that starts in state 0; `rows[state][letter]` is the successor."""

    def __init__(
        self, alphabet: Alphabet, rows: Iterable[Sequence[int]], accepting: Iterable[int] = ()
    ) -> None:
        self.alphabet = alphabet
        self.rows = tuple(map(tuple, rows))
        self.accepting = frozenset(accepting)
        used = set(self.accepting).union([0], *self.rows)
        if set(map(len, self.rows)) != {len(alphabet)} or not used.issubset(range(self.states)):
            raise InputError("a DFA needs a row for each state, with a state for each letter")

    @property
    def states(self) -> int:
        return len(self.rows)

    def run(self, word: Iterable[int], state: int = 0) -> int:
        """The state that `word` leads to from `state`."""
        rows = self.rows
        for letter in word:
            state = rows[state][letter]
        return state

    def accepts(self, word: Iterable[str]) -> bool:
        """Whether the finite word, given by letter names, is in the language."""
        return self.run(map(self.alphabet.index, word)) in self.accepting

    @cached_property
    def _edges(self) -> list[Edges]:
        return [row_edges(row) for row in self.rows]

    @cached_property
    def _components(self) -> dict[int, frozenset[int]]:
        parts = map(frozenset, cyclic_components(self._edges))
        return dict(sorted((state, part) for part in parts for state in part))

    @cached_property
    def _digest(self) -> int:
        return hash((self.rows, self.accepting))

    def __repr__(self) -> str:
        return f"<DFA with {self.states} states over {len(self.alphabet)} letters>"


def grown(old: DFA, rows: Rows, accepting: Iterable[int] = ()) -> DFA:
    """A DFA with `rows`, for a learner whose last one was `old`. The rows are not validated.

    A refinement changes few rows, so the others and their edges are shared with `old`.
    """
    new = DFA.__new__(DFA)
    table, edges = list(map(tuple, rows)), []
    for state, row in enumerate(table):
        if state < len(old.rows) and row == old.rows[state]:
            table[state] = old.rows[state]
            edges.append(old._edges[state])
        else:
            edges.append(row_edges(row))
    new.alphabet, new.rows, new.accepting = old.alphabet, tuple(table), frozenset(accepting)
    new._edges = edges
    return new


def dfa_of_edges(alphabet: Alphabet, edges: list[Edges]) -> DFA:
    """A DFA that takes `edges` over, unchecked. Those of each state must part the letters."""
    letters_of, rows = cache(members), []
    for outgoing in edges:
        checkpoint()
        row = [0] * len(alphabet)
        for target, letters in outgoing.items():
            for letter in letters_of(letters):
                row[letter] = target
        rows.append(tuple(row))
    new = DFA.__new__(DFA)
    new.alphabet, new.rows, new.accepting, new._edges = alphabet, tuple(rows), frozenset(), edges
    return new


def components_of(dfa: DFA) -> Mapping[int, frozenset[int]]:
    """For each state on a cycle, in their order, its strongly connected component."""
    return dfa._components


def digest_of(dfa: DFA) -> int:
    """A hash of the transitions and the accepting states, computed once."""
    return dfa._digest


def row_edges(row: Sequence[int]) -> Edges:
    """Each successor in `row`, with the mask of the letters that lead to it."""
    edges: Edges = {}
    for letter, target in enumerate(row):
        edges[target] = edges.get(target, 0) | 1 << letter
    return edges


def visited(rows: Rows, word: Iterable[int], state: int = 0) -> list[int]:
    """The states along `word`, with the first and the last."""
    path = [state]
    for letter in word:
        state = rows[state][letter]
        path.append(state)
    return path


def normalised(rows: Rows, word: Lasso) -> Lasso:
    """The same word, with whole periods moved and joined so that the period is a loop."""
    prefix, period = word
    state, turns = 0, dict[int, int]()
    for letter in prefix:
        state = rows[state][letter]
    while state not in turns:
        turns[state] = len(turns)
        for letter in period:
            state = rows[state][letter]
    return Lasso(prefix + period * turns[state], period * (len(turns) - turns[state]))

"""Complete deterministic parity automata."""

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from typing import Literal

from roll.automata.artifact import Artifact, mark_of, set_mark, set_style, style_of
from roll.automata.condition import Condition
from roll.automata.emerson_lei import converted
from roll.automata.nba import NBA
from roll.automata.paths import Edges
from roll.base.bitset import members
from roll.base.errors import InputError
from roll.words import Alphabet, Lasso

Row = Sequence[tuple[int, int, int]]
"""The edges of a state: a mask of letters, the target, and the priority."""
Rows = Sequence[Row]
Taken = tuple[int, int, int]
"""An edge of a run: its source, target and priority."""


class DPA(Artifact):
    """An immutable complete deterministic parity automaton that starts in state 0.

    It accepts a word if the least priority that its run meets infinitely often is even.
    `edges[state]` has triples of a bit mask of letters, a target and a priority.
    """

    def __init__(self, alphabet: Alphabet, edges: Iterable[Iterable[tuple[int, int, int]]]) -> None:
        self.alphabet, self.edges = alphabet, tuple(map(tuple, edges))
        size, states = len(alphabet), range(len(self.edges))
        for row in self.edges or [()]:
            masks = [letters for letters, to, priority in row if to in states and priority >= 0]
            once = sum(masks) == (1 << size) - 1 and sum(map(int.bit_count, masks)) == size
            if not once or len(masks) < len(row):
                raise InputError("a DPA needs one edge for each state and letter, to a state")

    @property
    def states(self) -> int:
        return len(self.edges)

    @cached_property
    def priorities(self) -> range:
        """The priorities from the least that an edge has to the greatest."""
        used = {priority for row in self.edges for _, _, priority in row}
        return range(min(used), max(used) + 1)

    @property
    def acceptance(self) -> Literal["states", "edges"]:
        """Where its files have the priorities. On states, all edges out of one have the same."""
        mixed = any(priority != row[0][2] for row in self.edges for _, _, priority in row)
        return "edges" if mixed or self._style.on_edges else "states"

    def successor(self, state: int, letter: str) -> tuple[int, int]:
        """The successor of `state` on the letter of this name, and the priority of that edge."""
        index = self.alphabet.index(letter)
        return next(edge[1:] for edge in self.edges[state] if edge[0] >> index & 1)

    def transitions(self) -> Iterator[tuple[int, int, int, int]]:
        """All quadruples (source, letter, target, priority)."""
        for source, row in enumerate(self.edges):
            for letters, target, priority in row:
                for letter in members(letters):
                    yield source, letter, target, priority

    def accepts(self, prefix: Iterable[str], period: Iterable[str]) -> bool:
        """Whether prefix·period^ω, given by letter names, is in the language."""
        return self.alphabet.lasso(prefix, period) in self

    def __contains__(self, lasso: Lasso) -> bool:
        return bool(lasso.period) and min(edge[2] for edge in run_of(self, lasso)[1]) % 2 == 0

    def __repr__(self) -> str:
        sizes = f"{self.states} states and {len(self.priorities)} priorities"
        return f"<DPA with {sizes} over {len(self.alphabet)} letters>"


def run_of(automaton: DPA, lasso: Lasso) -> tuple[list[Taken], list[Taken]]:
    """The edges of the run up to its cycle, and those of the cycle."""
    edges: list[Taken] = []
    state, word, turns = 0, lasso.prefix, dict[int, int]()
    while True:
        for letter in word:
            _, target, priority = next(e for e in automaton.edges[state] if e[0] >> letter & 1)
            edges.append((state, target, priority))
            state = target
        if state in turns:
            return edges[: turns[state]], edges[turns[state] :]
        turns[state], word = len(edges), lasso.period


def as_buchi(automaton: NBA | DPA) -> NBA:
    """A Büchi automaton with the same language and mark, whose `origin_of` is deterministic."""
    if isinstance(automaton, NBA):
        return automaton
    condition = Condition()
    root = condition.add("f")
    for priority in reversed(automaton.priorities):
        operator, atom = ("&", "Fin") if priority % 2 else ("|", "Inf")
        root = condition.add(operator, condition.add(atom, priority), root)
    edges = [[(letters, to, 1 << own) for letters, to, own in row] for row in automaton.edges]
    buchi = converted(automaton.alphabet, edges, [0], condition)
    set_mark(buchi, mark_of(automaton))
    set_style(buchi, style_of(automaton))
    return buchi


def letters_by(row: Row, field: int) -> Edges:
    """The letters of each target (`field` 1) or of each priority (`field` 2)."""
    masks: Edges = {}
    for edge in row:
        masks[edge[field]] = masks.get(edge[field], 0) | edge[0]
    return masks


def successors(rows: Rows) -> list[Edges]:
    return [letters_by(row, 1) for row in rows]

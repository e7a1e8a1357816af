"""Direct simulation preorders on the states of a Büchi automaton, forward and backward [CM19].

q simulates p if q accepts whenever p does, and can answer each step of p on the same letter with a
step to a state that simulates where p went. Then q accepts every word that p accepts. Backward
simulation is the same along reversed edges, and q must also be initial if p is.

A preorder is a list of masks: `above[p]` holds the states that simulate p. It is a greatest fixed
point. All pairs that respect acceptance are assumed at first, and each edge p → t then cuts
`above[p]` down to the states that can read the edge's letters into `above[t]`.
"""

from collections.abc import Callable, Sequence
from functools import cache

from roll.automata.nba import NBA, edges_of
from roll.automata.operations import EDGE_PAIR, letter_classes
from roll.automata.paths import Edges
from roll.base.bitset import lowest, mask_of, members
from roll.base.work import Effort

_PACKED_BITS = 120_000
"""States × letters up to which `_packed` is used. On longer integers `_sparse` is faster."""
_LETTERS_A_STATE = 4
"""Nor is `_packed` used on more letters: it visits each of an edge, and `_sparse` each state."""
_UNION, _BITS_A_UNIT = 0.1, 40_000
"""The effort to join two packed rows: a fixed part, and a part that grows with their length."""
_PREIMAGES_A_STATE = 4
"""Preimages that are kept. Most are of sets that have since shrunk, and only take memory."""


def reversed_edges(edges: Sequence[Edges]) -> list[Edges]:
    incoming: list[Edges] = [{} for _ in edges]
    for source, outgoing in enumerate(edges):
        for target, letters in outgoing.items():
            incoming[target][source] = letters
    return incoming


def forward(automaton: NBA, effort: Effort | None = None) -> list[int]:
    """Direct simulation: whatever p reads, those above it read, accepting whenever p does."""
    incoming = reversed_edges(edges_of(automaton))
    return _largest(automaton, incoming, effort or Effort(), backward=False)


def backward(automaton: NBA, effort: Effort | None = None) -> list[int]:
    """Backward direct simulation, which also respects initial states."""
    return _largest(automaton, edges_of(automaton), effort or Effort(), backward=True)


def _respecting(automaton: NBA, *, backward: bool) -> list[int]:
    """The preorder that a direct simulation refines.

    q is above p if it accepts when p does and, with `backward`, is initial when p is.
    """
    above = [(1 << automaton.states) - 1] * automaton.states
    for states in (automaton.accepting, automaton.initial if backward else ()):
        mask = mask_of(states)
        for state in states:
            above[state] &= mask
    return above


def _largest(
    automaton: NBA, incoming: Sequence[Edges], effort: Effort, *, backward: bool
) -> list[int]:
    """The greatest direct simulation along the reverse of `incoming`."""
    size = automaton.states
    above = _respecting(automaton, backward=backward)
    letters = len(automaton.alphabet)
    narrow = size * letters <= _PACKED_BITS and letters <= _LETTERS_A_STATE * size
    preimage = _packed(automaton, incoming, effort) if narrow else _sparse(incoming, effort)
    preimages: dict[int, Callable[[int], int]] = {}
    pending = dict.fromkeys(range(size))
    while pending:
        # States are numbered breadth first, so this order follows the flow of the changes.
        for target in sorted(pending, reverse=not backward):
            effort.spend(1 + len(incoming[target]))
            del pending[target]
            readers = preimages.get(above[target])
            if readers is None:
                readers = preimages[above[target]] = preimage(above[target])
            for source, label in incoming[target].items():
                mask = above[source] & readers(label)
                if mask != above[source]:
                    above[source] = mask
                    pending[source] = None
        if len(preimages) > _PREIMAGES_A_STATE * size:
            preimages.clear()
    return above


_Preimage = Callable[[int], Callable[[int], int]]
"""Given some states and then some letters, the states that reach one of them on each letter."""


def _packed(automaton: NBA, incoming: Sequence[Edges], effort: Effort) -> _Preimage:
    """One integer a state holds its predecessors under all letter classes."""
    size = automaton.states
    shifts = {lowest(mask): i * size for i, mask in enumerate(letter_classes(automaton))}
    firsts, cost = mask_of(shifts), _UNION + size * len(shifts) / _BITS_A_UNIT
    # For a mask of letters: where the fields of its classes begin, and a bit at each such place.
    places = cache(lambda letters: [shifts[letter] for letter in members(letters & firsts)])
    spread = cache(lambda letters: mask_of(places(letters)))
    packed = [sum(spread(letters) << q for q, letters in edges.items()) for edges in incoming]

    def preimage(states: int) -> Callable[[int], int]:
        effort.spend(cost * states.bit_count())
        union = 0
        for state in members(states):
            union |= packed[state]

        def readers(letters: int) -> int:
            mask = (1 << size) - 1
            for shift in places(letters):
                mask &= union >> shift
            return mask

        return readers

    return preimage


def _sparse(incoming: Sequence[Edges], effort: Effort) -> _Preimage:
    """Follows the edges themselves, so that letters which nobody reads cost nothing."""

    def preimage(states: int) -> Callable[[int], int]:
        read: Edges = {}
        for state in members(states):
            for source, letters in incoming[state].items():
                read[source] = read.get(source, 0) | letters
        effort.spend(len(read))
        groups: dict[int, int] = {}
        for source, letters in read.items():
            groups[letters] = groups.get(letters, 0) | 1 << source

        @cache
        def readers(letters: int) -> int:
            effort.spend(len(groups) * EDGE_PAIR)
            return sum([group for others, group in groups.items() if letters & others == letters])

        return readers

    return preimage

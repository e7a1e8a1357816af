"""Products, unions and the easy complement, of Büchi automata over one alphabet."""

from collections.abc import Iterator
from functools import reduce
from itertools import chain
from operator import or_

from roll.automata.nba import NBA, edges_of, explore, of_edges
from roll.automata.paths import Edges
from roll.base.bitset import lowest, members
from roll.base.budget import checkpoint
from roll.base.work import Effort
from roll.words import Alphabet

EDGE_PAIR = 1 / 16
"""The effort to compare the letters of two edges, which is the inner loop of every product."""
_PRODUCT_STATE = 5
"""The effort to make a state of a product, besides that for its edges."""


def universal(alphabet: Alphabet) -> NBA:
    return of_edges(alphabet, [{0: (1 << len(alphabet)) - 1}], [0], [0])


def single_initial(automaton: NBA) -> NBA:
    """The same language with exactly one initial state."""
    if len(automaton.initial) == 1:
        return automaton
    start: Edges = {}
    for state in automaton.initial:
        for target, letters in edges_of(automaton)[state].items():
            start[target] = start.get(target, 0) | letters
    edges = [*edges_of(automaton), start]
    return of_edges(automaton.alphabet, edges, [automaton.states], automaton.accepting)


def completed(automaton: NBA) -> NBA:
    """The same language with a run for every word, in a rejecting sink if there was none."""
    everything, edges = (1 << len(automaton.alphabet)) - 1, [*map(dict, edges_of(automaton))]
    missing = [everything & ~reduce(or_, row.values(), 0) for row in edges]
    sinks = (q for q, row in enumerate(edges) if row.keys() <= {q} and q not in automaton.accepting)
    sink = next(sinks, len(edges))
    if sink == len(edges) and (any(missing) or not automaton.initial):
        edges.append({sink: everything})
    for row, letters in zip(edges, missing, strict=False):
        if letters:
            row[sink] = row.get(sink, 0) | letters
    return of_edges(automaton.alphabet, edges, automaton.initial or [sink], automaton.accepting)


def union(a: NBA, b: NBA) -> NBA:
    """Both automata side by side; the states of `b` follow those of `a`."""
    shift = a.states
    moved = [{t + shift: letters for t, letters in edges.items()} for edges in edges_of(b)]
    return of_edges(
        a.alphabet,
        [*edges_of(a), *moved],
        [*a.initial, *(state + shift for state in b.initial)],
        [*a.accepting, *(state + shift for state in b.accepting)],
    )


def intersection(a: NBA, b: NBA, effort: Effort | None = None) -> NBA:
    """The product, which waits in turn for an accepting state of `a` and of `b`."""

    def moves(state: tuple[int, int, bool]) -> Iterator[tuple[int, tuple[int, int, bool]]]:
        p, q, seen = state
        if effort is not None:
            effort.spend(_PRODUCT_STATE + len(edges_of(a)[p]) * len(edges_of(b)[q]) * EDGE_PAIR)
        seen = (seen or p in a.accepting) and q not in b.accepting
        for p2, left in edges_of(a)[p].items():
            for q2, right in edges_of(b)[q].items():
                yield left & right, (p2, q2, seen)

    def accepting(state: tuple[int, int, bool]) -> bool:
        p, q, seen = state
        return (seen or p in a.accepting) and q in b.accepting

    starts = ((p, q, False) for p in a.initial for q in b.initial)
    return explore(a.alphabet, starts, moves, accepting)


def deterministic_complement(automaton: NBA) -> NBA:
    """The complement of a deterministic automaton: guess when acceptance is seen last.

    After the guess a run avoids accepting states. The state None takes the words that have no run.
    """
    everything = (1 << len(automaton.alphabet)) - 1

    def moves(node: tuple[int | None, bool]) -> list[tuple[int, tuple[int | None, bool]]]:
        state, guessed = node
        result: list[tuple[int, tuple[int | None, bool]]] = []
        unread = everything
        for target, letters in ({} if state is None else edges_of(automaton)[state]).items():
            unread &= ~letters
            if not guessed:
                result.append((letters, (target, False)))
            if target not in automaton.accepting:
                result.append((letters, (target, True)))
        return [*result, (unread, (None, True))]

    start: tuple[int | None, bool] = next(iter(automaton.initial), None), False
    return explore(automaton.alphabet, [start], moves, lambda node: node[1])


def letter_classes(*automata: NBA) -> list[int]:
    """The masks of the letters that no edge of `automata` tells apart."""
    size = len(automata[0].alphabet)
    classes, owners = [everything := (1 << size) - 1], [0] * size
    rows = (edges.values() for automaton in automata for edges in edges_of(automaton))
    for label in set(chain.from_iterable(rows)):
        checkpoint()
        # Only the classes that the label meets are visited, or those that it leaves out.
        rest = label if 2 * label.bit_count() <= size else everything ^ label
        while rest:
            owner = owners[rest.bit_length() - 1]
            inside = classes[owner] & rest
            rest ^= inside
            if inside != classes[owner]:
                small, classes[owner] = sorted((inside, classes[owner] ^ inside), key=int.bit_count)
                for letter in members(small):
                    owners[letter] = len(classes)
                classes.append(small)
    return sorted(classes, key=lowest)

"""Merges states whose languages differ, wherever the whole automaton gains no word by it.

A construction keeps apart what the language need not, such as a part for "neither a nor b" and one
for "neither a nor c", where "no a" is enough. A merged state has the edges of both, and accepts if
either does. So no word is lost, and only the half of a confirmation is needed that a learned family
makes polynomial.

As in the inference of a DFA from examples, a sample rules out most merges first: no state may
accept a suffix that the language rejects after a word that leads to the state. A word that refutes
a merge joins the sample.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import reduce
from operator import and_, or_

from roll.automata.nba import NBA, edges_of, of_edges, trim
from roll.automata.packed_lassos import PackedLassos
from roll.base.work import Effort
from roll.words import Lasso

_PARTNERS = 4
"""A state is tried with at most so many others, those whose languages are most like its own."""
_TESTS_A_UNIT = 4
"""Tests on an edge or on a pair of languages that take one unit of effort."""


def merges(
    automaton: NBA,
    lassos: Sequence[Lasso],
    extra_word: Callable[[NBA], Lasso | None],
    effort: Effort,
) -> Iterator[NBA]:
    """Ever smaller automata for the same language. `extra_word` finds a word outside it."""
    sample, beside = PackedLassos(effort), _beside(automaton, effort)
    languages, forbidden = list[int](), list[int]()
    order = list(reversed(beside))  # the parts that a run guesses come last, and merge most often

    def add(lassos: Sequence[Lasso]) -> None:
        sample.add(lassos)
        languages[:] = sample.languages(edges_of(automaton), automaton.accepting)
        allowed = (reduce(or_, map(languages.__getitem__, beside[q])) for q in sorted(beside))
        forbidden[:] = (~suffixes for suffixes in allowed)

    add(lassos)
    for at, state in enumerate(order):
        effort.spend(at / _TESTS_A_UNIT)
        own, edges = languages[state], edges_of(automaton)
        partners = [
            q
            for q in order[:at]
            if edges[q] and not (languages[q] & forbidden[state] or own & forbidden[q])
        ]
        partners.sort(key=lambda q: (languages[q] ^ own).bit_count())
        for partner in partners[:_PARTNERS]:
            merged = _merged(automaton, state, partner)
            found = sample.languages(edges_of(merged), merged.accepting)
            if found[partner] & forbidden[state] or any(map(and_, found, forbidden)):
                continue
            if (word := extra_word(smaller := trim(merged))) is None:
                yield smaller
                automaton, languages[:] = merged, found
                for states in beside.values():
                    if state in states:
                        states.add(partner)
                break
            add([word])


def _beside(automaton: NBA, effort: Effort) -> dict[int, set[int]]:
    """For each state of a trim automaton, all states after a shortest word that leads to it."""
    beside = {key: set(automaton.initial) for key in automaton.initial}
    order, edges = list(beside), edges_of(automaton)
    for state in order:
        moves = [move for q in beside[state] for move in edges[q].items()]
        for target, letters in edges[state].items():
            if target not in beside:
                effort.spend(len(moves) / _TESTS_A_UNIT)
                beside[target] = {q for q, mask in moves if mask & letters & -letters}
                order.append(target)
    return beside


def _merged(automaton: NBA, state: int, into: int) -> NBA:
    """`state` keeps its number, and is left without edges."""
    edges = list(edges_of(automaton))
    a, b = edges[into], edges[state]
    edges[into], edges[state] = {t: a.get(t, 0) | b.get(t, 0) for t in a | b}, {}
    for source, row in enumerate(edges):
        if state in row:
            edges[source] = new = dict(row)
            new[into] = new.get(into, 0) | new.pop(state)
    marked = automaton.initial, automaton.accepting
    initial, accepting = ([into if q == state else q for q in states] for states in marked)
    return of_edges(automaton.alphabet, edges, initial, accepting)

"""Decides L(a) ⊆ L(b) for two Büchi automata over one alphabet.

The problem is PSPACE-complete, but most pairs yield to polynomial means, so those go first. A
sampled word of `a` that `b` rejects refutes the inclusion. If each initial state of `a` is
simulated by one of `b`, it holds. A deterministic `b` has a complement of twice its size, and one
product decides. On large automata, sampling and a short search with Safra trees go before the
simulations, since both can be cheaper than any reduction.

What is left goes to two complete searches, which take turns, since each is fast where the other is
hopeless. Their work is counted in units of about a microsecond, so the answer is repeatable.
"""

from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

from roll.automata import NBA, simulation
from roll.automata.graph import cyclic_components
from roll.automata.nba import accepting_components, edges_of, trim
from roll.automata.operations import deterministic_complement, intersection, union
from roll.automata.paths import LinkedWord, accepted_lasso, spelled
from roll.automata.simulation_quotient import merge_bisimilar, reduce, settle_acceptance
from roll.base.bitset import mask_of
from roll.base.work import Unfinished, Work, finished, in_slices, in_turns, within
from roll.inclusion import safra
from roll.inclusion.antichains import Antichains
from roll.inclusion.product import reachable_pairs
from roll.inclusion.sampling import sampled_counterexample
from roll.words import Lasso

_LARGE = 500
"""Edges of two automata, from which on it pays to search before they are made smaller."""
_WIDEST = 200
"""Where a word leads to more states than this, many of them are probably bisimilar."""
_TURN = 50_000
"""The work of a search before the other's turn. Most end in their first, and spare the other."""
_BRIEF = 10_000
"""The work in which a search proves nearly every inclusion that a reduction has kept."""
_PAIRS_A_UNIT = 100
"""Pairs of a state and an edge that a simulation handles in one unit of work."""
_COSTLY = 100_000
"""The work of a simulation, from which on a search goes before it."""
_PREFIX_WORK, _SETS_A_UNIT = 5, 6
"""The work for a prefix in `antichain_search`: a step, and a pass over the sets of its state."""


class _Open(NamedTuple):
    """What polynomial means leave undecided: both automata reduced, and `_simulators` of them."""

    a: NBA
    b: NBA
    above: list[int]


def polynomial(a: NBA, b: NBA, seed: int = 0) -> Lasso | bool:
    """A word of `a` outside `b`; else whether polynomial means prove the inclusion."""
    answer = _try_cheaply(a, b, seed)
    return False if isinstance(answer, _Open) else answer or True


def counterexample(a: NBA, b: NBA, seed: int = 0) -> Lasso | None:
    """A short word of `a` outside `b`, or None when there is none."""
    answer = _try_cheaply(a, b, seed)
    if isinstance(answer, _Open):
        return _searched(*answer)
    return answer


def brief_counterexample(a: NBA, b: NBA) -> Lasso | None:
    """As `counterexample`, but by a short complete search alone, or else `Unfinished`.

    It suits automata that are reduced already and probably equivalent. Sampling and reducing would
    be wasted on those, and mostly cost more than the search.
    """
    if b.is_deterministic:
        return intersection(a, deterministic_complement(b)).some_word()
    return finished(within(_BRIEF, antichain_search(a, b, [0] * a.states)))


def _try_cheaply(a: NBA, b: NBA, seed: int) -> Lasso | _Open | None:
    """The polynomial ways in order of cost. None proves the inclusion."""
    a, large = trim(a), _edge_count(a, b) > _LARGE
    if large and (word := sampled_counterexample(a, b, seed, _WIDEST)):
        return word
    plain = merge_bisimilar(a), merge_bisimilar(trim(b))
    a, b = settled = _settled(plain[0]), _settled(plain[1])
    if not b.is_deterministic:
        if word := sampled_counterexample(a, b, seed):
            return word
        # Safra trees often end in a fraction of the time that a simulation takes.
        work = (a.states + b.states) * _edge_count(a, b) // _PAIRS_A_UNIT
        if work > _COSTLY:
            with suppress(Unfinished):
                return finished(within(work - 1, safra.search(a, b, [0] * a.states)))
        # Changing each side by itself can destroy a simulation between them, or create one.
        if any(_simulated(*pair, _simulators(*pair)) for pair in dict.fromkeys([settled, plain])):
            return None
        a, b = reduce(a), reduce(b)
    if b.is_deterministic:
        return intersection(a, deterministic_complement(b)).some_word()
    above = _simulators(a, b)
    return None if _simulated(a, b, above) else _Open(a, b, above)


def _searched(a: NBA, b: NBA, above: Sequence[int]) -> Lasso | None:
    searches = antichain_search(a, b, above), safra.search(a, b, above)
    return finished(in_turns([in_slices(_TURN, search) for search in searches], shares=(1, 1)))


def _settled(automaton: NBA) -> NBA:
    settled = settle_acceptance(automaton)
    return automaton if settled.accepting == automaton.accepting else merge_bisimilar(settled)


def _edge_count(*automata: NBA) -> int:
    return sum(len(row) for automaton in automata for row in edges_of(automaton))


def _simulators(a: NBA, b: NBA) -> list[int]:
    """For each state of `a`, states of `b` that accept all its words."""
    return [mask >> a.states for mask in simulation.forward(union(a, b))[: a.states]]


def _simulated(a: NBA, b: NBA, above: Sequence[int]) -> bool:
    starts = mask_of(b.initial)
    return all(above[state] & starts for state in a.initial)


def antichain_search(a: NBA, b: NBA, above: Sequence[int]) -> Work[Lasso | None]:
    """A short word of `a` outside `b`. A state of `a` is safe once `b` is in a state `above` it.

    It finds the minimal sets of `b` that go with each state of `a`, and then looks for a cycle
    through each accepting state of `a` that one of its sets rejects.
    """
    search = Antichains(b)
    sets: dict[int, list[tuple[int, LinkedWord]]] = {}
    for state, subset, path in search.prefixes(edges_of(a), a.initial, lambda p, s: above[p] & s):
        if not subset and (rest := accepted_lasso(edges_of(a), [state], a.accepting)):
            return Lasso(spelled(path) + rest.prefix, rest.period)
        sets.setdefault(state, []).append((subset, path))
        yield _PREFIX_WORK + len(sets[state]) // _SETS_A_UNIT
    contexts = reachable_pairs(edges_of(a), a.initial, b)
    # Once the cycles through an accepting state are cleared, later searches can leave it out.
    parts = accepting_components(a)[::-1]
    for part in parts:
        inside = set(part)
        if not (final := inside & a.accepting):
            continue
        state = min(final)
        if state in sets:
            edges = {p: {q: m for q, m in edges_of(a)[p].items() if q in inside} for p in part}
            prefixes, context = search.extreme(sets[state]), mask_of(contexts[state])
            if word := (
                yield from search.inclusion_counterexample(edges, state, [state], prefixes, context)
            ):
                return word
        parts += cyclic_components(edges_of(a), inside - {state})
    return None

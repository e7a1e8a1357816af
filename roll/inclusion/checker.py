"""Decides L(a) ⊆ L(b) for two Büchi automata over one alphabet."""

from roll.automata import NBA, simulation
from roll.automata.operations import accepting_components, intersection, some_word, trim, union
from roll.automata.reduction import reduce
from roll.bitset import mask_of
from roll.inclusion.antichains import Antichains, Trail
from roll.inclusion.product import companions, deterministic_complement
from roll.words import Lasso


def polynomial(a: NBA, b: NBA, seed: int = 0) -> Lasso | bool:
    """A word of `a` outside `b`; else whether polynomial means prove the inclusion."""
    a, b = trim(a), trim(b)
    if b.is_deterministic:
        return some_word(intersection(a, deterministic_complement(b))) or True
    above = simulation.forward(union(a, b))
    starts = mask_of(b.initial) << a.states
    return all(above[state] & starts for state in a.initial)


def counterexample(a: NBA, b: NBA, seed: int = 0) -> Lasso | None:
    """A short word of `a` outside `b`, or None when there is none."""
    a, b = reduce(a), reduce(b)
    answer = polynomial(a, b)
    if answer is not False:
        return None if answer is True else answer
    search = Antichains(b)
    sets: dict[int, list[tuple[int, Trail]]] = {}
    for state, subset, trail in search.prefixes(a._edges, a.initial):
        sets.setdefault(state, []).append((subset, trail))
    contexts = companions(a._edges, a.initial, b)
    for part in map(set, accepting_components(a)):
        edges = [{t: m for t, m in row.items() if t in part} for row in a._edges]
        for state in sorted(part & a.accepting):
            found = search.escape(
                edges, state, [state], search.extreme(sets[state]), mask_of(contexts[state])
            )
            if found:
                return found
    return None

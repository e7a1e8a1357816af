"""The fewest priorities with which a graph has the language of a parity automaton [BL21].

Take a strongly connected part of the graph. If it can carry a parity condition, then the edges with
its least priority lie on accepting cycles alone, or on rejecting cycles alone. So all such edges
get that priority, and the components of the others are treated in the same way. Where each edge
lies on cycles of both kinds, no parity condition fits. A product with the automaton tells which.

Each further priority goes to a cycle inside one of the opposite verdict, so none can be spared.
"""

from collections.abc import Iterable

from roll.automata.dpa import Rows
from roll.automata.graph import cyclic_components
from roll.base.work import Effort
from roll.parity.cycles import RIGHT, Pair, Step, components, product, with_parities
from roll.parity.graphs import joined

_ALL = -1
"""The mask of all letters."""


def with_priorities(
    graph: Rows, reference: Rows, start: Pair, on_states: bool, effort: Effort
) -> Rows | None:
    """The strongly connected `graph` with new priorities, from 0 or 1 on; None if none fit.

    `start` is a state of either, and each word that `graph` reads from there `reference` reads too.
    The result agrees with `reference` on all of them, whatever came before.
    """
    pairs, steps = product(graph, reference, [start], effort)
    states = [state for state, _ in pairs]

    def letters_on(parts: Iterable[list[Step]]) -> dict[int, int]:
        letters: dict[int, int] = {}
        for part in parts:
            for source, _, _, _, mask in part:
                state = states[source]
                letters[state] = _ALL if on_states else letters.get(state, 0) | mask
        return letters

    rows: list[list[tuple[int, int, int]]] = [[] for _ in graph]
    todo = [(components(steps, effort)[:1], 0)]  # a bottom component has every path of the graph
    for parts, floor in todo:
        every = letters_on(parts)
        for priority in floor, floor + 1:
            opposite = letters_on(with_parities(parts, {RIGHT: 1 - priority % 2}, effort))
            if opposite != every:
                break
        else:
            return None
        rest = [
            (source, target, left, right, letters)
            for part in parts
            for source, target, left, right, mask in part
            if (letters := mask & opposite.get(states[source], 0))
        ]
        inner = components(rest, effort)
        deeper = letters_on(inner)
        for state, mask in every.items():
            mask &= ~deeper.get(state, 0)
            rows[state] += [(letters & mask, to, priority) for letters, to, _ in graph[state]]
        todo += [(group, priority + 1) for group in _by_component(inner, states, len(graph))]
    return list(map(joined, rows))


def _by_component(
    parts: list[list[Step]], states: list[int], size: int
) -> Iterable[list[list[Step]]]:
    """These components of the product, grouped by the component that they form in the graph."""
    edges: list[set[int]] = [set() for _ in range(size)]
    for part in parts:
        for step in part:
            edges[states[step[0]]].add(states[step[1]])
    home = {state: own[0] for own in cyclic_components(edges) for state in own}
    groups: dict[int, list[list[Step]]] = {}
    for part in parts:
        groups.setdefault(home[states[part[0][0]]], []).append(part)
    return groups.values()

"""The complete search for a word of `a` outside `b`, by determinising `b` on the fly [Saf88].

The root of a Safra tree has the states that a word leads to. A child has those of its parent's
states whose runs have accepted since the child was born. When its children cover a node, they are
removed and the node *flashes*. `b` accepts a word just if some node lives for ever and flashes
infinitely often. With the nodes ordered by age, that is a parity condition: a step has the priority
2i + 1 if the oldest node to die or flash is the i-th and dies, and 2i + 2 if it flashes. So a
counterexample is a cycle in the product of `a` with the trees that passes an accepting state of
`a`, and whose least priority is odd.

A tree keeps sets of states where a profile keeps pairs, so this search often ends at once on large
automata that have too many profiles for the antichains. On small dense ones it is the slower.
"""

from collections.abc import Sequence
from functools import cache

from roll.automata import NBA
from roll.automata.graph import cyclic_components
from roll.automata.nba import edges_of
from roll.automata.operations import letter_classes
from roll.automata.paths import Edges, way_to
from roll.automata.profiles import SubsetConstruction
from roll.base.bitset import lowest, mask_of
from roll.base.budget import checkpoint
from roll.base.work import Work
from roll.words import Lasso

Tree = tuple[tuple[int, int], ...]
"""The nodes of a Safra tree by age, each as its parent's position and its mask of states."""

_NO_EVENT = 2**60 + 1
"""The priority of a step in which no node dies or flashes: odd, and above all others."""
_FIRST_BOUND = 3
"""The nodes of a tree in the first attempt. Each further attempt allows twice as many."""
_WORK_AN_EDGE = 5
"""Microseconds, roughly, most of them for the step of a tree."""


def search(a: NBA, b: NBA, above: Sequence[int]) -> Work[Lasso | None]:
    """A word of `a` outside `b`. A state of `a` is safe once `b` is in a state `above` it.

    Trees without their youngest nodes accept less and are far fewer. So small ones go first: an
    inclusion that they prove holds, and a word that they find is checked.
    """
    subsets, most = SubsetConstruction(b, track_acceptance=False), _FIRST_BOUND
    while True:
        word = yield from _bounded_search(a, b, above, subsets, most)
        if word is None or word not in b:
            return word
        assert most < b.states, "a Safra tree has at most one node for each state"
        most *= 2


def _bounded_search(
    a: NBA, b: NBA, above: Sequence[int], subsets: SubsetConstruction, most: int
) -> Work[Lasso | None]:
    """As `search`, with trees of at most `most` nodes. The word may therefore be in `b`."""
    classes, final = letter_classes(b), mask_of(b.accepting)
    start: Tree = ((-1, mask_of(b.initial)),)
    order = [(state, start) for state in a.initial]
    numbers = {node: number for number, node in enumerate(order)}
    steps: dict[tuple[Tree, int], tuple[Tree, int]] = {}
    moves: list[list[tuple[int, int, int]]] = []  # of each node: a target, letters, a priority
    parts = cache(lambda letters: [(lowest(m), letters & m) for m in classes if letters & m])
    for state, tree in order:
        checkpoint()
        row = []
        simulated = tree and above[state] & tree[0][1]  # by a state of the root
        for target, letters in ({} if simulated else edges_of(a)[state]).items():
            for letter, part in parts(letters):
                if (key := (tree, letter)) not in steps:
                    steps[key] = step(tree, letter, subsets, final, most)
                successor, priority = steps[key]
                number = numbers.setdefault((target, successor), len(order))
                if number == len(order):
                    order.append((target, successor))
                row.append((number, part, priority))
        moves.append(row)
        yield 1 + _WORK_AN_EDGE * len(row)
    marked = {node for node, (state, _) in enumerate(order) if state in a.accepting}
    return _rejected_cycle(moves, len(a.initial), marked)


def step(
    tree: Tree, letter: int, subsets: SubsetConstruction, final: int, most: int
) -> tuple[Tree, int]:
    """The tree after `letter`, and the priority of that step."""
    nodes = [(parent, subsets.subset(mask)[letter].mask) for parent, mask in tree]
    # Each node gets a youngest child with its accepting states.
    nodes += [(position, mask & final) for position, (_, mask) in enumerate(nodes)]
    # A state belongs to the oldest sibling that has it.
    masks: list[int] = []
    unclaimed: list[int] = []
    for parent, mask in nodes:
        if parent >= 0:
            mask &= unclaimed[parent]
            unclaimed[parent] ^= mask
        masks.append(mask)
        unclaimed.append(mask)
    kept: list[tuple[int, int]] = []
    places = {-1: -1}  # the new positions of the nodes that keep their children
    priority = _NO_EVENT
    for position, ((parent, _), mask) in enumerate(zip(nodes, masks, strict=True)):
        if not mask or parent not in places:
            if position < len(tree):  # it dies; a child that was just born does not count
                priority = min(priority, 2 * position + 1)
            continue
        if unclaimed[position]:
            places[position] = len(kept)
        else:  # it flashes: each of its runs has accepted
            priority = min(priority, 2 * position + 2)
        kept.append((places[parent], mask))
    return tuple(kept[:most]), priority


def _rejected_cycle(
    moves: Sequence[Sequence[tuple[int, int, int]]], starts: int, marked: set[int]
) -> Lasso | None:
    """A lasso through a `marked` node whose cycle has an odd least priority."""

    def graph(least: int) -> list[Edges]:
        rows: list[Edges] = [{} for _ in moves]
        for edges, row in zip(rows, moves, strict=True):
            for target, letters, priority in row:
                if priority >= least:
                    edges.setdefault(target, letters)
        return rows

    for odd in sorted({priority for row in moves for _, _, priority in row if priority & 1}):
        edges = graph(odd)
        for part in map(set, cyclic_components(edges)):
            goals = part & marked
            found = ((s, move) for s in sorted(part) for move in moves[s] if move[2] == odd)
            edge = next(((s, move) for s, move in found if move[0] in part), None)
            if goals and edge:
                source, (target, letters, _) = edge
                there, goal = _path(edges, [target], goals)
                back, _ = _path(edges, [goal], {source})
                stem, _ = _path(graph(0), range(starts), {source})
                return Lasso(stem, (lowest(letters), *there, *back)).canonical()
    return None


def _path(
    edges: Sequence[Edges], sources: Sequence[int], goals: set[int]
) -> tuple[tuple[int, ...], int]:
    found = way_to(edges, sources, goals)
    assert found is not None
    return found

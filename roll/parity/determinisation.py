"""Some deterministic parity automaton, from the layers of a family or from Safra trees.

Trees without their youngest nodes are far fewer, and accept no word too many. Whether they miss one
is decided by one product. So the trees get more nodes only as long as they do.
"""

from roll.automata.dpa import Row, Rows
from roll.automata.nba import NBA, edges_of
from roll.automata.operations import letter_classes
from roll.automata.profiles import SubsetConstruction
from roll.base.bitset import lowest, mask_of
from roll.base.budget import Stopped, checkpoint
from roll.base.limits import Limits, refusal
from roll.base.work import Effort, Work
from roll.families import FDFA
from roll.families.scopes import layers_of
from roll.inclusion import safra
from roll.parity.cycles import LEFT, RIGHT, components, product, with_parities
from roll.parity.graphs import joined

_WORK_A_STEP, _WORK_A_NODE = 4, 2
"""Microseconds, roughly, for the step of a tree on one letter."""


def of_layers(family: FDFA, negated: bool) -> Rows | None:
    """The leading automaton, if each anchor gives all its loops one verdict, as Muller families do.

    The outermost anchor that a run keeps meeting decides, and in one scope an accepting one does.
    """
    layers, depths = layers_of(family), dict[frozenset[int], int]()
    priorities = [2 * len(layers) + 1] * family.leading.states
    for anchors, scope, verdict in layers:
        if verdict is None:
            return None
        for anchor in anchors:
            priorities[anchor] = 2 * depths.setdefault(scope, len(depths)) + (not verdict)
    return [
        [(letters, to, priorities[to] + negated) for to, letters in row.items()]
        for row in edges_of(family.leading)
    ]


def determinised(automaton: NBA, negated: bool, limits: Limits) -> Work[Rows]:
    """A parity automaton for the language of `automaton`, or if `negated` for all other words."""
    buchi = [
        [(letters, to, int(state not in automaton.accepting)) for to, letters in row.items()]
        for state, row in enumerate(edges_of(automaton))
    ]
    nodes, effort = 1, Effort()  # the product is paid for afterwards
    while True:
        rows = yield from _trees(automaton, nodes, limits)
        _, steps = product(buchi, rows, [(state, 0) for state in automaton.initial], effort)
        if not any(with_parities(components(steps, effort), {LEFT: 0, RIGHT: 1}, effort)):
            return [[(letters, to, own + negated) for letters, to, own in row] for row in rows]
        yield len(steps)
        nodes += 1 + nodes // 4  # slowly, since each node multiplies the trees


def _trees(automaton: NBA, nodes: int, limits: Limits) -> Work[Rows]:
    """The automaton of the trees that have at most so many `nodes`."""
    subsets = SubsetConstruction(automaton, track_acceptance=False)
    classes, final = letter_classes(automaton), mask_of(automaton.accepting)
    order: list[safra.Tree] = [((-1, mask_of(automaton.initial)),)]
    numbers, rows = {order[0]: 0}, list[Row]()
    for tree in order:
        checkpoint()
        if len(order) > limits.states:
            raise Stopped(refusal(limits, "states", "Safra trees"))
        row = []
        for letters in classes:
            successor, priority = safra.step(tree, lowest(letters), subsets, final, nodes)
            if numbers.setdefault(successor, len(order)) == len(order):
                order.append(successor)
            row.append((letters, numbers[successor], priority))
        rows.append(joined(row))
        yield len(classes) * (_WORK_A_STEP + _WORK_A_NODE * len(tree))
    return rows

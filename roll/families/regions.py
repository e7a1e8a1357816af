"""A language as a tree of regions, and its Büchi automaton.

A *region* is a strongly connected deterministic graph that runs beside the leading automaton M,
and may remember more than M does. A word *ends in* it if from some point on it follows its edges.
The roots of the tree are the components of M. A word that ends in a region has the region's
verdict, unless it also ends in one of the children, which have the opposite verdict.

For the language GF a → GF b, M has one state. The root accepts. Its child is "no b" and rejects,
and the child of that is "neither a nor b" and accepts.

Where all regions are parts of M, this is the alternating cycle decomposition of [CCF21]. The
depth of a region acts as the priority of a parity condition.
"""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from roll.automata.dfa import DFA
from roll.automata.graph import cyclic_components
from roll.automata.nba import NBA, edges_of, explore
from roll.automata.operations import EDGE_PAIR
from roll.automata.paths import Edges
from roll.base.work import Effort

_EDGE_COST = 3
"""The units of effort to follow one edge of a region, apart from comparing it with a child's."""


class Region:
    """`edges` has the edges of each node, and `leading` its state of M."""

    def __init__(self, edges: Mapping[int, Edges], leading: Mapping[int, int]) -> None:
        self.edges, self.leading = edges, leading
        nodes: dict[int, list[int]] = {}
        for node in edges:
            nodes.setdefault(leading[node], []).append(node)
        self.nodes_at = {state: frozenset(own) for state, own in nodes.items()}
        """The nodes of each state of M that has some."""


class RegionTree(NamedTuple):
    region: Region
    verdict: bool
    children: Sequence["RegionTree"]


class _Waiting(NamedTuple):
    """A state of the deterministic automaton inside one region."""

    node: int
    child: int = -1
    """The child that the word has to leave next, or -1 when it has just left the last."""
    inside: frozenset[int] = frozenset()
    """The nodes of that child in which the word can still be."""


class _RegionAutomaton:
    """A deterministic Büchi automaton for the words that end in a region and in no child.

    It follows the region of `tree`, waits for the word to leave each child in turn, and accepts
    after the last. A word that ends in a child keeps it waiting for ever.
    """

    def __init__(self, tree: RegionTree, effort: Effort, hasty: bool) -> None:
        self._tree, self._effort, self._hasty = tree, effort, hasty
        order = [self._waiting(next(iter(tree.region.edges)), 0)]
        numbers = {order[0]: 0}
        self.edges: list[Edges] = []
        for state in order:
            row: Edges = {}
            for letters, successor in self._moves(state):
                number = numbers.setdefault(successor, len(order))
                if number == len(order):
                    order.append(successor)
                row[number] = row.get(number, 0) | letters
            self.edges.append(row)
        self.nodes = [state.node for state in order]
        self.accepting = {number for number, state in enumerate(order) if state.child < 0}
        self.entries = {self.nodes[number]: number for number in cyclic_components(self.edges)[0]}
        """The state to enter at each node. Any would do; a bottom component reaches the fewest."""

    def _waiting(self, node: int, first: int) -> _Waiting:
        """Wait for the children from `first` on. One that lacks the state of M is left already."""
        region, _, children = self._tree
        for child in range(first, len(children)):
            if inside := children[child].region.nodes_at.get(region.leading[node]):
                return _Waiting(node, child, inside)
        return _Waiting(node)

    def _moves(self, state: _Waiting) -> Iterator[tuple[int, _Waiting]]:
        region, _, children = self._tree
        for target, letters in region.edges[state.node].items():
            waiting = self._waiting(state.node, 0) if self._hasty and state.child < 0 else state
            while letters and waiting.child >= 0:
                edges = children[waiting.child].region.edges
                inner = [edge for node in waiting.inside for edge in edges[node].items()]
                self._effort.spend(_EDGE_COST + len(inner) * EDGE_PAIR)
                parts = [(letters, frozenset[int]())]  # the letters, by the nodes that they lead to
                for node, others in inner:
                    if others & letters:
                        joining = [(mask & others, nodes | {node}) for mask, nodes in parts]
                        parts = [(mask & ~others, nodes) for mask, nodes in parts] + joining
                        parts = [part for part in parts if part[0]]
                for mask, nodes in parts:
                    if nodes:
                        letters &= ~mask
                        yield mask, _Waiting(target, waiting.child, nodes)
                if not self._hasty:
                    break
                waiting = self._waiting(state.node, waiting.child + 1)
            if letters:
                yield (
                    letters,
                    self._waiting(target, len(children) if self._hasty else state.child + 1),
                )


_State = tuple[_RegionAutomaton | None, int]
"""A state of one `_RegionAutomaton`, or else of M."""


def buchi_of(
    leading: DFA, roots: Sequence[RegionTree], verdict: bool, effort: Effort, *, hasty: bool = False
) -> NBA:
    """The words that end in a region with `verdict`, and in none of its children.

    A run follows M and guesses the region. Inside, it accepts whenever the word has left all
    children. A root needs no guess, so the automaton is deterministic if only roots have `verdict`.
    Whatever the trees are, each word has a deepest region, and so at least one of the verdicts.

    If `hasty`, one letter may leave several children. That gives more states, but short accepting
    cycles, which a check of inclusion finds far sooner.

    The nodes of a root must be the states of its component.
    """
    edges = edges_of(leading)
    in_place = (_RegionAutomaton(root, effort, hasty) for root in roots if root.verdict == verdict)
    root_automaton = {state: automaton for automaton in in_place for state in automaton.entries}
    guesses: dict[int, list[tuple[_RegionAutomaton, int]]] = {}
    for tree in _descendants(roots):
        if tree.verdict == verdict:
            automaton = _RegionAutomaton(tree, effort, hasty)
            for node, entry in automaton.entries.items():
                guesses.setdefault(tree.region.leading[node], []).append((automaton, entry))

    def enter(state: int) -> _State:
        return (
            (root_automaton[state], root_automaton[state].entries[state])
            if state in root_automaton
            else (None, state)
        )

    def moves(current: _State) -> Iterator[tuple[int, _State]]:
        automaton, state = current
        inner = [] if automaton is None else [(automaton, state)]
        if automaton is None or root_automaton.get(state := automaton.nodes[state]) is automaton:
            inner += guesses.get(state, ())
            for target, letters in edges[state].items():
                if automaton is None or root_automaton.get(target) is not automaton:
                    yield letters, enter(target)
        for own, number in inner:
            effort.spend(len(own.edges[number]))
            yield from ((letters, (own, target)) for target, letters in own.edges[number].items())

    def accepting(current: _State) -> bool:
        return current[0] is not None and current[1] in current[0].accepting

    return explore(leading.alphabet, [enter(0)], moves, accepting)


def _descendants(roots: Sequence[RegionTree]) -> list[RegionTree]:
    """The trees below the roots. One that has several parents is listed once."""
    order, seen = list(roots), set[int]()
    for tree in order:
        order += [child for child in tree.children if id(child) not in seen]
        seen.update(map(id, tree.children))
    return order[len(roots) :]

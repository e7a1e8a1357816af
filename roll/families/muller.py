"""The family for a Muller condition on the transitions of a leading automaton M.

A Muller condition judges a loop by the set of its transitions. It is given as a tree of regions
that are parts of M. A family, though, judges a loop at a state. So M is refined until its states
can carry a parity condition, by the transformation of [CCF21]:

A state also holds a branch of the tree, down from a root. When a transition leaves a region of the
branch, the branch turns to the next sibling. So the branch settles on the regions that hold all
transitions of the loop, and goes round the children of the deepest for ever. The least depth at
which it turns again and again is thus that of the region whose verdict counts. The states of least
depth in a component are its anchors, and no progress automaton has more than one state.
"""

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

from roll.automata.dfa import DFA, dfa_of_edges
from roll.automata.nba import edges_of
from roll.automata.paths import Edges
from roll.base.bitset import lowest
from roll.families.fdfa import AnchoredFDFA
from roll.families.regions import RegionTree
from roll.families.scopes import anchored_scopes, constant_progress
from roll.words.breadth_first import shortest_words


class _State(NamedTuple):
    base: int
    """The state of the leading automaton M."""
    branch: tuple[int, ...]
    """The branch of the tree: for each level below the root, the number of a child."""
    depth: int
    """The depth of the region in which the branch has just turned, or else in which it ends."""


class MullerFDFA(AnchoredFDFA):
    """`base` is M, and the nodes of all regions in `roots` are its states.

    `words` has a word for each state of the refined leading automaton.
    """

    def __init__(self, base: DFA, roots: Sequence[RegionTree]) -> None:
        self.base, self.roots = base, roots
        self._root_of = {state: root for root in roots for state in root.region.edges}
        self._branches: dict[tuple[int, int, int], tuple[int, ...]] = {}
        moves = cache(self._moves)
        words = shortest_words(
            [self._entered(0)], lambda state: ((lowest(mask), to) for mask, to in moves(state))
        )
        order, self.words = list(words), list(words.values())
        numbers = {state: number for number, state in enumerate(order)}
        edges: list[Edges] = [{} for _ in order]
        for state, row in zip(order, edges, strict=True):
            for letters, successor in moves(state):
                row[numbers[successor]] = row.get(numbers[successor], 0) | letters

        def shallowest(scope: frozenset[int]) -> list[int]:
            least = min(order[number].depth for number in scope)
            return sorted(number for number in scope if order[number].depth == least)

        leading, constant = dfa_of_edges(base.alphabet, edges), constant_progress(base.alphabet)
        progress = (constant[self._verdict(state)] for state in order)
        super().__init__(leading, progress, anchored_scopes(leading, shallowest))

    def _verdict(self, state: _State) -> bool:
        """The verdict of the region at the depth of `state`. They alternate down from the root."""
        root = self._root_of.get(state.base)
        return root is not None and root.verdict == (state.depth % 2 == 0)

    def _moves(self, state: _State) -> list[tuple[int, _State]]:
        """The successors of `state`, each with the mask of its letters."""
        moves, root = [], self._root_of.get(state.base)
        for target, letters in edges_of(self.base)[state.base].items():
            if root is None or target not in root.region.edges:
                moves.append((letters, self._entered(target)))
                continue
            tree = root
            for depth, number in enumerate(state.branch):
                staying = letters & tree.children[number].region.edges[state.base].get(target, 0)
                if staying != letters:
                    turned = state.branch[:depth] + self._branch(tree, target, number + 1)
                    moves.append((letters & ~staying, _State(target, turned, depth)))
                tree, letters = tree.children[number], staying
                if not letters:
                    break
            else:
                longer = state.branch + self._branch(tree, target)
                moves.append((letters, _State(target, longer, len(longer))))
        return moves

    def _entered(self, state: int) -> _State:
        """The state of the family for a word that enters the component of `state` there."""
        branch = self._branch(self._root_of[state], state) if state in self._root_of else ()
        return _State(state, branch, len(branch))

    def _branch(self, tree: RegionTree, state: int, first: int = 0) -> tuple[int, ...]:
        """A longest branch of regions with `state`. The children take turns from `first` on."""
        if (key := (id(tree), state, first)) not in self._branches:
            count, branch = len(tree.children), tuple[int, ...]()
            for number in ((first + step) % count for step in range(count)):
                if state in tree.children[number].region.edges:
                    branch = number, *self._branch(tree.children[number], state)
                    break
            self._branches[key] = branch
        return self._branches[key]

"""Finds the wrong regions of a Muller condition, on the leading automaton M as it was learned.

The family of a condition unfolds M for each branch of its tree of regions, and a search of the
family would pay for that in every round. This one works on T × M, for a Büchi automaton T. A word
of T gets the verdict of a region just if a strongly connected part of the product follows the
region's edges, holds an accepting state, and has an edge outside each child.

The family gives a word the verdict of one of the deepest regions that it ends in. So if no region
with a verdict has a word of T, the family gives that verdict to none.
"""

from collections.abc import Iterable, Iterator, Sequence

from roll.automata import DFA, NBA
from roll.automata.dfa import components_of, visited
from roll.automata.graph import cyclic_components
from roll.automata.nba import edges_of
from roll.automata.paths import Edges, way_to
from roll.base.bitset import lowest
from roll.base.budget import checkpoint
from roll.equivalence.layer_search import CycleProduct
from roll.families.regions import Region, RegionTree
from roll.inclusion.product import AcceptingCycles, reachable_pairs
from roll.words import Lasso, Word

_Step = tuple[int, int, int]
"""A node of the product, a mask of letters, and the node that they lead to."""


class RegionSearch:
    """Compares the conditions on one leading automaton with `automaton`."""

    def __init__(self, leading: DFA, automaton: NBA) -> None:
        self.leading = leading
        reached, cycles = (
            reachable_pairs(edges_of(leading), [0], automaton),
            AcceptingCycles(automaton),
        )
        self._product = CycleProduct(leading, components_of(leading), reached, cycles)
        self._states = [state for state, _ in self._product.pairs]
        """For each node of the product, its state of M."""

    def witnesses(self, roots: Sequence[RegionTree], verdict: bool) -> Iterator[Lasso]:
        """Words of the automaton that end in a region with `verdict`, and in no child of it."""
        nodes_at: dict[int, list[int]] = {}
        for node, state in enumerate(self._states):
            nodes_at.setdefault(state, []).append(node)
        pending = [
            (root, [n for u in root.region.edges for n in nodes_at.get(u, ())]) for root in roots
        ]
        for (region, own, children), nodes in pending:
            if own != verdict and not children:
                continue
            checkpoint()
            nodes = [node for node in nodes if self._states[node] in region.edges]
            edges = self._along(region, nodes)
            for part in cyclic_components(edges, nodes):
                if (start := self._product.accepting_node(part)) is not None:
                    pending += ((child, part) for child in children)
                    if own == verdict and (loop := self._loop(edges, part, start, children)):
                        yield from self._with_detours(edges, part, start, loop, children)

    def _with_detours(
        self,
        edges: list[Edges],
        part: list[int],
        start: int,
        loop: Word,
        children: Sequence[RegionTree],
    ) -> Iterator[Lasso]:
        """The word of `loop`, and longer ones through the states in no child, to save rounds."""
        prefix = self._product.word_to(start)
        yield Lasso(prefix, loop)
        unmet = {self._states[node] for node in part}
        unmet.difference_update(*(child.region.edges for child in children))
        unmet.difference_update(visited(self.leading.rows, loop, self._states[start]))
        for _, back, there in self._product.detours(edges, part, start, unmet) if unmet else ():
            yield Lasso(prefix, loop + there + back)

    def _along(self, region: Region, nodes: Sequence[int]) -> list[Edges]:
        """The edges out of `nodes` that are in `region`."""
        states, edges = self._states, [dict[int, int]()] * len(self._states)
        for node in nodes:
            allowed, row = region.edges[states[node]], self._product.edges[node].items()
            edges[node] = {t: both for t, mask in row if (both := mask & allowed.get(states[t], 0))}
        return edges

    def _loop(
        self, edges: list[Edges], part: list[int], start: int, children: Sequence[RegionTree]
    ) -> Word:
        """A loop on `start` inside `part` that leaves all `children`, or else the empty word."""
        states, steps = self._states, list[_Step]()

        def leaving(child: Region, moves: Iterable[_Step]) -> Iterator[_Step]:
            for node, letters, target in moves:
                if outside := letters & ~child.edges.get(states[node], {}).get(states[target], 0):
                    yield node, outside & -outside, target

        inside = set(part)
        every = [
            (n, mask, t) for n in (start, *part) for t, mask in edges[n].items() if t in inside
        ]
        for child, _, _ in children:
            if not any(leaving(child, steps)):
                if (step := next(leaving(child, every), None)) is None:
                    return ()
                steps.append(step)
        loop, at = list[int](), start
        for node, letters, target in steps or every[:1]:
            loop += *_way(edges, at, node), lowest(letters)
            at = target
        return *loop, *_way(edges, at, start)


def _way(edges: list[Edges], source: int, target: int) -> Word:
    found = way_to(edges, [source], [target])
    assert found is not None
    return found[0]

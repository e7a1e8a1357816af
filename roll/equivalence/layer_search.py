"""The searches of `family_search` for a whole layer, where one for each anchor would be quadratic.

The anchors of a layer share a scope and give all their loops one verdict. So the layer's words are
simply those on which the leading automaton M ends up inside the scope and meets an anchor
infinitely often: a Büchi condition on M.

The automaton T accepts such a word exactly if a strongly connected component of T × M within the
scope holds both an anchor and an accepting state. For the other direction, the layers together form
one Büchi automaton, which goes to the general inclusion check.
"""

from collections.abc import Collection, Hashable, Iterable, Iterator, Sequence

from roll.automata import DFA, NBA
from roll.automata.dfa import components_of
from roll.automata.graph import cyclic_components
from roll.automata.nba import edges_of, explore
from roll.automata.operations import intersection
from roll.automata.paths import Edges, LinkedWord, spelled
from roll.base.bitset import lowest
from roll.base.budget import checkpoint
from roll.families import FDFA
from roll.families.fdfa import AnchoredFDFA
from roll.families.scopes import Layer, layers_of, scopes_of
from roll.inclusion.checker import counterexample
from roll.inclusion.product import AcceptingCycles
from roll.words import Lasso, Word

_Tree = dict[int, tuple[int, int]]
"""For each node the one before it on a shortest path from a root, and the letter between them."""
_FEW_ANCHORS = 64
"""Up to so many anchors of an ordinary family are searched one by one. That is slower, but gives
shortest loops, which cost the learner fewer queries."""


def split_layers(family: FDFA, verdict: bool) -> tuple[list[Layer], list[int]]:
    """Where that verdict can be given: the layers to search at once, and the other anchors."""
    few = 1 if isinstance(family, AnchoredFDFA) else _FEW_ANCHORS
    wide, alone = [], set[int]()
    for layer in (layer for layer in layers_of(family) if layer.verdict in (verdict, None)):
        # Progress automata that are learned one by one each need their shortest counterexample.
        if len(layer.anchors) > few and len({family.progress[u] for u in layer.anchors}) == 1:
            wide.append(layer)
        else:
            alone.update(layer.anchors)
    return wide, [anchor for anchor in scopes_of(family) if anchor in alone]


class LayerSearch:
    """Compares layers of one leading automaton with `automaton`, and remembers its proofs."""

    def __init__(self, leading: DFA, automaton: NBA) -> None:
        self._leading, self._automaton = leading, automaton
        self._proved: set[Hashable] = set()

    def intersection_witnesses(
        self, layer: Layer, reached: Sequence[dict[int, LinkedWord]], cycles: AcceptingCycles
    ) -> Iterator[Lasso]:
        """Loops of the layer that the automaton accepts, through all anchors that have one."""
        if (key := _proof_key("intersection_witness", layer)) not in self._proved:
            word, product = None, CycleProduct(self._leading, layer.scope, reached, cycles)
            for word in _intersection_witnesses(product, layer):
                yield word
            if word is None:
                self._proved.add(key)

    def inclusion_counterexample(self, layers: Sequence[Layer], accepted: bool) -> Lasso | None:
        """A word of `layers` that the automaton rejects, or accepts, if there is any."""
        keys = {_proof_key(accepted, layer): layer for layer in layers}
        if unproved := [layer for key, layer in keys.items() if key not in self._proved]:
            words = _words_of(self._leading, unproved)
            if word := (
                intersection(words, self._automaton).some_word()
                if accepted
                else counterexample(words, self._automaton)
            ):
                return word
            self._proved.update(keys)
        return None


def _proof_key(search: Hashable, layer: Layer) -> Hashable:
    """All that a proof depends on, besides the two automata."""
    return search, layer.scope, frozenset(layer.anchors)


class CycleProduct:
    """The product of the `scope` of a leading automaton with an automaton's accepting components.

    Its nodes are the numbers of the `pairs` of two states that some word has `reached`.
    """

    def __init__(
        self,
        leading: DFA,
        scope: Collection[int],
        reached: Sequence[dict[int, LinkedWord]],
        cycles: AcceptingCycles,
    ) -> None:
        self._reached, self._accepting = reached, cycles.accepting
        self.pairs = [(u, q) for u in sorted(scope) for q in reached[u] if q in cycles]
        numbers = {pair: number for number, pair in enumerate(self.pairs)}
        self.edges: list[Edges] = []
        for state, other in self.pairs:
            checkpoint()
            self.edges.append(
                {
                    numbers[target, successor]: letters & others
                    for target, letters in edges_of(leading)[state].items()
                    if target in scope
                    for successor, others, _ in cycles.moves[other]
                    if letters & others
                }
            )

    def accepting_node(self, nodes: Iterable[int]) -> int | None:
        """The first of `nodes` with an accepting state of the automaton."""
        return next((node for node in nodes if self.pairs[node][1] in self._accepting), None)

    def word_to(self, node: int) -> Word:
        """A shortest word that leads to both states of `node`."""
        state, other = self.pairs[node]
        return spelled(self._reached[state][other])

    def detours(
        self, edges: Sequence[Edges], part: list[int], root: int, unmet: set[int]
    ) -> Iterator[tuple[int, Word, Word]]:
        """Nodes of the component `part`, each with a shortest way to `root` and one back from it.

        The ways pass all leading states of `unmet` that `part` has, and take them out of that set.
        """
        forward, backward = _shortest_path_trees(edges, part, root)
        for node in forward:
            if self.pairs[node][0] in unmet:
                checkpoint()
                to_root, passed = _path_to_root(backward, node, root) if node != root else ((), [])
                from_root, more = _path_to_root(forward, node, root)
                unmet.difference_update(self.pairs[each][0] for each in (*passed, *more))
                yield node, to_root, from_root[::-1]


def _intersection_witnesses(product: CycleProduct, layer: Layer) -> Iterator[Lasso]:
    """Loops through an anchor and an accepting state, until each anchor with one is on one."""
    unmet = set(layer.anchors)
    for part in cyclic_components(product.edges)[::-1]:
        root = product.accepting_node(part)
        if root is not None and not unmet.isdisjoint(product.pairs[node][0] for node in part):
            for node, to_root, from_root in product.detours(product.edges, part, root, unmet):
                yield Lasso(product.word_to(node), to_root + from_root)


def _words_of(leading: DFA, layers: Sequence[Layer]) -> NBA:
    """The words that end up in the scope of one of `layers`, and meet its anchors for ever."""
    edges, components = edges_of(leading), components_of(leading)
    # A run guesses when to enter a smaller scope for good. A whole component needs no guess.
    layer_of = {u: i for i, layer in enumerate(layers) for u in layer.anchors}
    in_place = {u for u, i in layer_of.items() if len(layers[i].scope) == len(components[u])}

    def moves(node: tuple[int, int | None]) -> Iterator[tuple[int, tuple[int, int | None]]]:
        state, inside = node
        for target, letters in edges[state].items():
            if inside is None or target in layers[inside].scope:
                yield letters, (target, inside)
            if inside is None and target in layer_of and target not in in_place:
                yield letters, (target, layer_of[target])

    def accepting(node: tuple[int, int | None]) -> bool:
        state, inside = node
        return state in in_place if inside is None else layer_of.get(state) == inside

    start: tuple[int, int | None] = 0, None
    return explore(leading.alphabet, [start], moves, accepting)


def _shortest_path_trees(edges: Sequence[Edges], part: list[int], root: int) -> tuple[_Tree, _Tree]:
    """Shortest non-empty paths inside a component, from `root` and to it."""
    outgoing: dict[int, Edges] = {node: {} for node in part}
    incoming: dict[int, Edges] = {node: {} for node in part}
    for node in part:
        for target, letters in edges[node].items():
            if target in incoming:
                outgoing[node][target] = incoming[target][node] = letters
    trees: tuple[_Tree, _Tree] = {}, {}
    for graph, tree in zip((outgoing, incoming), trees, strict=True):
        order = [root]
        for node in order:
            for other, letters in graph[node].items():
                if other not in tree:
                    tree[other] = node, lowest(letters)
                    order.append(other)
    return trees


def _path_to_root(tree: _Tree, node: int, root: int) -> tuple[Word, list[int]]:
    """The letters and the nodes from `node` up to `root`, by at least one step."""
    letters, nodes = list[int](), list[int]()
    while not nodes or node != root:
        nodes.append(node)
        node, letter = tree[node]
        letters.append(letter)
    return tuple(letters), nodes

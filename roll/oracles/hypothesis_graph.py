"""A hypothesis as graphs that tests can walk: some for the prefixes, and several for the periods.

Where few words are accepted, a random word falls into a sink at once, and so tests none of its
other letters. Each graph here has only the paths that lead to one verdict, and avoids such a sink.
A prefix from one and a period from another make a word in which every letter counts.
"""

from collections.abc import Callable, Sequence
from functools import cache

from roll.automata.graph import cyclic_components
from roll.automata.nba import NBA, edges_of
from roll.automata.paths import Edges
from roll.contracts.hypothesis import Hypothesis, family_of
from roll.families import FDFA
from roll.families.loops import Loops
from roll.families.scopes import layers_of
from roll.oracles.search import fails
from roll.oracles.walks import Chance, Graph
from roll.words import Lasso, Word

Layers = list[tuple[bool, list[int]]]
"""Verdicts, each with states that have the same loops of that verdict."""
LoopGraphs = Callable[[int, bool], Graph]
"""The periods at one state of a layer with its verdict. They start at the first node."""

_MOST_ANCHORS = 24
"""Of one layer. They all have the same loops, and differ only in where a test starts."""
_COMMON_SINK = 0.25
"""A sink that this share of the other transitions enter is tested often enough by chance."""
_MOST_DRAWS = 8
"""Experiments that are tried in search of one that tells a state from another."""


class HypothesisGraph:
    """The graphs of a family, or else those of the Büchi automaton."""

    def __init__(self, hypothesis: Hypothesis) -> None:
        self.letters, self._hypothesis = len(hypothesis.alphabet), hypothesis
        self.experiments = [e for e in hypothesis.experiments if isinstance(e, Lasso)]
        self._accepts = cache(self._accepts_after)
        if (family := family_of(hypothesis)) is not None:
            edges, starts = edges_of(family.leading), [0]
            layers, self.loops = _of_family(family)
        else:
            automaton = hypothesis.automaton
            edges, starts = edges_of(automaton) or [{}], list(automaton.initial) or [0]
            layers, self.loops = _of_automaton(automaton)
        self.whole = Graph(edges, starts, range(len(edges)))
        """All prefixes."""
        self.open = Graph(edges, starts, sorted(self.whole.words.keys() - _common_sinks(edges)))
        """The prefixes that end in no common sink."""
        kept = ((verdict, [u for u in us if u in self.open.words]) for verdict, us in layers)
        self.layers: Layers = [(verdict, anchors) for verdict, anchors in kept if anchors]
        self.prefixes = {
            verdict: Graph(edges, starts, (u for v, us in self.layers if v == verdict for u in us))
            for verdict in dict(self.layers)
        }
        """For each verdict, the prefixes that lead to a loop with it."""

    def period(
        self, chance: Chance, state: int, verdict: bool, steps: int, slip: float = 0
    ) -> Word:
        """A random loop on `state` with that verdict, drawn as by `Graph.walk`."""
        loops = self.loops(state, verdict)
        return loops.walk(chance, loops.nodes[0], steps, slip)[0]

    def identifier(self, chance: Chance, state: int) -> Lasso | None:
        """An experiment that tells `state` from a random other one, if a few draws find one."""
        for _ in range(_MOST_DRAWS if self.experiments else 0):
            ending, other = chance.pick(self.experiments), chance.pick(self.whole.nodes)
            if self._accepts(state, ending) != self._accepts(other, ending):
                return ending
        return None

    def _accepts_after(self, state: int, ending: Lasso) -> bool:
        word = Lasso(self.whole.words[state] + ending.prefix, ending.period)
        return not fails(self._hypothesis, word, True)


def _of_family(family: FDFA) -> tuple[Layers, LoopGraphs]:
    @cache
    def product(anchor: int) -> tuple[Sequence[Edges], dict[bool, list[int]]]:
        loops, sinks = Loops(family, anchor), _common_sinks(edges_of(family.progress[anchor]))
        ends = loops.ends.items()
        return loops.edges, {v: [x for x in xs if loops.pairs[x][1] not in sinks] for v, xs in ends}

    layers: Layers = []
    for anchors, _, known in layers_of(family):
        chosen = anchors[:: 1 + len(anchors) // _MOST_ANCHORS]
        ends = product(anchors[0])[1] if known is None else {known: anchors}
        layers += [(verdict, chosen) for verdict in ends if ends[verdict]]
    return layers, cache(lambda u, verdict: Graph(product(u)[0], [0], product(u)[1][verdict]))


def _of_automaton(automaton: NBA) -> tuple[Layers, LoopGraphs]:
    edges = edges_of(automaton)
    layers = [
        (verdict, [state for state in sorted(part) if (state in automaton.accepting) == verdict])
        for part in cyclic_components(edges)
        for verdict in (True, False)
    ]
    return layers, cache(lambda state, _: Graph(edges, [state], [state]))


def _common_sinks(edges: Sequence[Edges]) -> set[int]:
    """The states that no edge leaves, and that a random word soon enters."""
    sinks = {state for state, row in enumerate(edges) if row.keys() <= {state}}
    others = [row for state, row in enumerate(edges) if state not in sinks]
    total = sum(mask.bit_count() for row in others for mask in row.values())
    entering = {sink: sum(row.get(sink, 0).bit_count() for row in others) for sink in sinks}
    return {sink for sink in sinks if entering[sink] > _COMMON_SINK * total}
